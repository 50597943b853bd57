#pragma once

#include "analysis/localisation/covariance.hpp"
#include "analysis/separation/bands.hpp"

#include <algorithm>
#include <numeric>

namespace acousma {

/// How strong each part of a song is, from measurements of short excerpts.
struct ExcerptSummary {
    double total_energy; ///< of all the excerpts; never 0

    /// For each excerpt, the energy that shares of it are relative to. That is its own, but at least a tenth
    /// of the mean: otherwise any faint sound in a pause would have a large share.
    std::vector<double> reference_energies;

    std::vector<Covariance> images; ///< of each part, scaled so that the song's trace is 1
    std::vector<double> highest;    ///< each part's largest share of any one excerpt

    /// `energies` are the song's in each excerpt, and `part_images` are [excerpt][part].
    ExcerptSummary(std::span<const double> energies, const Table<Covariance>& part_images)
        : total_energy(std::accumulate(energies.begin(), energies.end(), 1e-30)),
          images(part_images.columns()), highest(part_images.columns()) {
        for (std::size_t i = 0; i < energies.size(); ++i) {
            reference_energies.push_back(
                std::max(energies[i], 0.1 * total_energy / static_cast<double>(energies.size())));
            for (std::size_t k = 0; k < images.size(); ++k) {
                images[k] += part_images[i][k] * (1 / total_energy);
                highest[k] = std::max(highest[k], part_images[i][k].trace() / reference_energies[i]);
            }
        }
    }
};

} // namespace acousma
