#pragma once

// Many harmonics from few oscillators (Marchand 2008, 3.3.4.2 and 3.3.4.3). Each generator is given the phase
// of the fundamental, in turns, for every sample. Harmonics are counted from 1.

#include <array>
#include <span>
#include <vector>

namespace acousma {

/// A carrier whose phase the fundamental modulates (3.189).
class FmFormant {
public:
    /// Past an index of about 1.4 the carrier is no longer the strongest.
    explicit FmFormant(double index);

    int carrier = 1;
    double amplitude = 1;

    /// Signed, by 3.190, with what lies below zero folded back.
    double harmonic(int rank) const;
    void add_to(std::span<const double> turns, std::span<float> out) const;

private:
    double index_;
    std::array<double, 9> bessel_{};
};

/// Two discrete summation formulae (3.195), for harmonics that fall by a ratio on each side of a carrier.
struct SummedFormant {
    double below = 0;
    double above = 0;
    int highest = 1; ///< the last harmonic that is made
    int carrier = 1;
    double amplitude = 1;

    double harmonic(int rank) const;
    void add_to(std::span<const double> turns, std::span<float> out) const;
};

/// Up to `count` formants whose harmonics add up to about `amplitudes`, which begin with the fundamental's.
std::vector<FmFormant> fit_fm_formants(std::span<const double> amplitudes, std::size_t count);
std::vector<SummedFormant> fit_summed_formants(std::span<const double> amplitudes, std::size_t count);

/// The source for a filter: the cosines of the first `count` harmonics, from three oscillators (3.196).
double harmonic_comb(double turns, int count);

} // namespace acousma
