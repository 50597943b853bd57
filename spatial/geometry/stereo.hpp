#pragma once

// How a two-channel recording says where its sources are.

#include "audio/core/units.hpp"

#include <algorithm>
#include <array>

namespace acousma {

enum class Recording {
    panned,   ///< by level alone, as a mixing desk does
    binaural, ///< by the level and delay that a head puts between its ears
    spaced,   ///< by a delay and a level of each source's own, as any two microphones do
};

/// How the left channel of a sound differs from the right, alike at all frequencies.
struct ChannelCues {
    Seconds delay{};       ///< by which the left leads
    Decibels level{};      ///< by which it is louder
    bool inverted = false; ///< one has the wrong polarity

    friend bool operator==(const ChannelCues&, const ChannelCues&) = default;

    /// The phase of left times the conjugate of right, in radians.
    double phase(double hz) const noexcept { return 2 * pi * hz * delay.value + (inverted ? pi : 0); }

    /// Left and right. Their squares sum to 1.
    std::array<double, 2> gains() const noexcept {
        const double left = amplitude(level);
        return {left / std::hypot(left, 1.0), 1 / std::hypot(left, 1.0)};
    }
};

/// Between two microphones a metre apart.
inline constexpr Seconds longest_pair_delay{0.003};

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
