#pragma once

// The direction of a single time-frequency bin (Marchand 2008, section 7.4.2.2).
//
// These run once for every bin of a recording, so they work in a "lateral" coordinate that needs no
// inverse sine or tangent, from -1 (hard right) to 1 (hard left), and have no branches or library
// calls that would keep a loop over bins from being vectorised.

#include "spatial/geometry/stereo.hpp"
#include "spatial/head/head_model.hpp"

#include <bit>

namespace acousma {

inline Degrees azimuth_of_lateral(double lateral, Recording recording) {
    return recording == Recording::panned ? pan_azimuth(1 + lateral, 1 - lateral)
                                          : degrees(std::asin(lateral));
}

namespace fast {

/// To within 0.02 dB.
inline float power_to_db(float power) {
    const auto bits = std::bit_cast<std::int32_t>(power);
    const auto mantissa = std::bit_cast<float>((bits & 0x7FFFFF) | 0x3F800000);
    const auto exponent = static_cast<float>((bits >> 23) - 127);
    return 3.0103F * (exponent + (-0.344846F * mantissa + 2.024658F) * mantissa - 1.674873F);
}

/// To within 0.0002 radians.
inline float atan2(float y, float x) {
    const float t = (std::abs(y) - std::abs(x)) / (std::abs(y) + std::abs(x) + 1e-30F); // tan(angle - pi / 4)
    const float s = t * t;
    const float quadrant = 0.785398F + t * (0.999214F + s * (-0.321175F + s * (0.146264F - s * 0.038986F)));
    return std::copysign(1.570796F + std::copysign(1.570796F - quadrant, -x), y);
}

inline float clamp_to_unit(float x) {
    return (std::abs(x + 1) - std::abs(x - 1)) / 2;
}

} // namespace fast

/// By the tangent law, from the power of each channel.
inline float panned_lateral(float left, float right) {
    return (std::sqrt(left) - std::sqrt(right)) / (std::sqrt(left) + std::sqrt(right) + 1e-30F);
}

/// The mean head at one frequency, as `binaural_lateral` needs it.
struct BinHead {
    float alpha;
    float widest_phase;
    float phase_bend;

    static BinHead at(double hz) {
        const HeadCues cues = head_cues(std::max(hz, 1.0));
        return {static_cast<float>(cues.alpha), static_cast<float>(cues.widest_phase),
                static_cast<float>(cues.phase_bend)};
    }
};

/// The sine of the azimuth. The phase difference is precise but ambiguous by whole turns. The level
/// difference is rough, but resolves that ambiguity.
inline float binaural_lateral(float left, float right, float cross_re, float cross_im, const BinHead& head) {
    constexpr float turn = 2 * std::numbers::pi_v<float>;
    const float level_db = fast::power_to_db((left + 1e-18F) / (right + 1e-18F));                      // 7.15
    const float phase = fast::atan2(cross_im, cross_re);                                               // 7.16
    const float by_level = fast::clamp_to_unit(level_db / head.alpha);                                 // 7.17
    const float turns = (by_level * head.widest_phase - phase) / turn;                                 // 7.20
    const auto whole_turns = static_cast<float>(static_cast<int>(turns + std::copysign(0.5F, turns))); // 7.19
    const float bent = fast::clamp_to_unit((phase + turn * whole_turns) / head.widest_phase);          // 7.18
    // One step of Newton's method undoes `HeadCues::bent`.
    const float squared = bent * bent;
    constexpr auto pivot = static_cast<float>(HeadCues::bend_pivot);
    return fast::clamp_to_unit(bent - head.phase_bend * bent * (squared - pivot) /
                                          (1 + head.phase_bend * (3 * squared - pivot)));
}

} // namespace acousma
