#pragma once

#include "analysis/localisation/histogram.hpp"

namespace acousma {

/// One source's part of the azimuth histogram (Marchand 2008, 7.23 and 7.24).
struct Gaussian {
    double weight = 0;
    Degrees mean;
    Degrees deviation;

    /// The logarithm of weight times density, per degree (7.26).
    double log_density(Degrees azimuth) const;
};

/// Which source a bin at `azimuth` belongs to: one probability for each (7.28).
std::vector<double> posteriors(std::span<const Gaussian> mixture, Degrees azimuth);

/// Expectation-maximisation (7.30 to 7.32) from one starting azimuth for each source. A mean moves at most
/// `largest_shift` from its start, so that a weak source does not merge with a louder neighbour.
std::vector<Gaussian> fit_mixture(const Histogram& histogram, std::span<const Degrees> starts,
                                  Degrees largest_shift);

} // namespace acousma
