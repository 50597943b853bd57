#pragma once

#include "audio/core/units.hpp"

namespace acousma {

inline constexpr Seconds shortest_room_decay{0.1};
inline constexpr Seconds longest_room_decay{20};
inline constexpr Decibels lowest_room_level{-60};
inline constexpr Decibels highest_room_level{20};

/// The first reflection comes this long after the direct sound.
inline constexpr Seconds reflections_begin{0.005};

/// From here on the diffuse tail takes over from the single reflections.
inline constexpr Seconds reflections_end{0.035};

/// The room that a scene plays in. Its sound is as strong wherever a source is, while the direct sound falls
/// with distance.
struct VirtualRoom {
    bool on = false;
    Seconds decay{1.2};  ///< by 60 dB, at 500 to 1000 Hz
    Decibels level{-10}; ///< of all its sound in that band, relative to the direct sound from 1 m

    friend bool operator==(const VirtualRoom&, const VirtualRoom&) = default;

    /// How long it is heard after its sources have ended.
    Seconds ringing() const noexcept { return on ? reflections_end + decay : Seconds{}; }
};

/// The gain of an echo that stands for `length` of a room's response, about `time` after the direct sound.
/// All echoes thus lie on one exponential, whose energy is 1.
inline float echo_gain(Seconds decay, Seconds time, Seconds length) noexcept {
    constexpr double nepers_of_power = 6 * std::numbers::ln10; // in 60 dB
    return static_cast<float>(std::sqrt(nepers_of_power * (length / decay) *
                                        std::exp(-nepers_of_power * ((time - reflections_begin) / decay))));
}

} // namespace acousma
