#pragma once

#include <cstddef>
#include <vector>

namespace acousma {

/// What one channel of an Ambisonic file holds.
struct FieldChannel {
    std::size_t harmonic; ///< in ACN order
    float gain;           ///< that makes it SN3D
};

// One for each of so many channels; none if the format has no such count.

/// Of order 1 to 7.
std::vector<FieldChannel> ambix_channels(std::size_t count);

/// To order 3, and the mixed orders of an .amb file.
std::vector<FieldChannel> furse_malham_channels(std::size_t count);

} // namespace acousma
