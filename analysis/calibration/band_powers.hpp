#pragma once

#include "analysis/calibration/impulse_response.hpp"

namespace acousma {

/// The power spectrum of a stretch of sound, summed over its channels, to be read in bands.
class BandPowers {
public:
    BandPowers(const Buffer& sound, double rate);

    /// Of a response from `from` on, with soft ends.
    BandPowers(const ImpulseResponse& response, Seconds from, Seconds length);

    /// The mean over the band. It is never quite 0.
    double between(double low_hz, double high_hz) const;

private:
    double hz_per_bin_;
    std::vector<double> power_;
};

inline Decibels power_level(double ratio) {
    return decibels(std::sqrt(std::max(ratio, 0.0)));
}

} // namespace acousma
