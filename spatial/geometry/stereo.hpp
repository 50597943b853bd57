#pragma once

// How a two-channel recording says where its sources are.

#include "audio/core/units.hpp"

#include <algorithm>
#include <array>

namespace acousma {

enum class Recording {
    panned,   ///< by level alone, as a mixing desk does
    binaural, ///< by the level and delay that a head puts between its ears
};

/// Where the loudspeakers of a studio mix stand.
inline constexpr Degrees stereo_half_width{30};

/// The furthest to either side that a recording can place a source.
inline Degrees widest_azimuth(Recording recording) {
    return recording == Recording::panned ? stereo_half_width : Degrees{90};
}

/// Left and right gains by the tangent law. Their squares sum to 1.
inline std::array<double, 2> pan_gains(Degrees azimuth) {
    const Degrees inside = std::clamp(wrapped(azimuth), -stereo_half_width, stereo_half_width);
    const double side = std::tan(radians(inside)) / std::tan(radians(stereo_half_width));
    const double norm = std::hypot(1 + side, 1 - side);
    return {(1 + side) / norm, (1 - side) / norm};
}

/// The inverse of `pan_gains`, for gains of any scale that are not both zero.
inline Degrees pan_azimuth(double left, double right) {
    return degrees(std::atan(std::tan(radians(stereo_half_width)) * (left - right) / (left + right)));
}

} // namespace acousma
