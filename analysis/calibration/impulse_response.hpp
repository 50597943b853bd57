#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/units.hpp"

namespace acousma {

/// One loudspeaker's impulse response, with the full bandwidth and length that the probe allows.
struct ImpulseResponse {
    static constexpr double lowest_hz = 45;

    double rate = 0;
    double highest_hz = 0; ///< it is accurate from `lowest_hz` up to here, and fades out beyond both
    Seconds start{};       ///< of its first frame, on the clock of `Arrival::time`
    Buffer samples{}; ///< a channel for each microphone; it begins with a tenth of a second of noise alone

    int nominal_rate = 0; ///< the take's rate; `rate` differs from it by the recorder's drift

    /// The frame at a time, which may lie outside it.
    Frames frame_at(Seconds time) const noexcept { return std::llround((time - start).value * rate); }

    /// The time at which the sound that began at `arrival` sinks into the noise, or the response ends.
    Seconds end_of_sound(Seconds arrival) const;

    /// From `from` to `to`, with silence for what lies outside. It fades in over `rise` and out over `fall`.
    Buffer excerpt(Seconds from, Seconds rise, Seconds to, Seconds fall) const;
};

/// Levels in dB at every 24th of an octave, from `ImpulseResponse::lowest_hz` up as far as they are known.
using ResponseCurve = std::vector<double>;

inline constexpr double curve_points_an_octave = 24;
inline double curve_hz(std::size_t point) {
    return ImpulseResponse::lowest_hz * std::exp2(static_cast<double>(point) / curve_points_an_octave);
}

/// The frequency response of the direct sound and the room together, averaged over the microphones and
/// smoothed over a sixth of an octave.
ResponseCurve smoothed_response(const ImpulseResponse& response, Seconds arrival);

} // namespace acousma
