#pragma once

#include "analysis/calibration/take.hpp"

namespace acousma {

/// How much more sensitive the left ear's microphone is than the right's.
struct EarImbalance {
    Decibels left_over_right;
    Decibels deviation; ///< the standard error

    /// Whether it is more than the two sides of a head commonly differ by.
    bool worth_allowing_for() const { return abs(left_over_right) > Decibels{0.8} + deviation; }

    /// Whether it is more than a head explains.
    bool is_a_fault() const { return abs(left_over_right) > Decibels{1.8} + deviation * 2; }

    /// Whether it is more than careful work leaves: the most in the 40 CIPIC heads is 3.4 dB.
    bool needs_mending() const { return is_a_fault() && abs(left_over_right) > Decibels{3.6}; }
};

/// A head casts little shadow below 400 Hz, and none for sound from the middle. So a line is fitted to the
/// level differences there against the sine of the azimuth, and read at 0. Loudspeakers with a fault and
/// subwoofers are left out. Nothing if none is left.
std::optional<EarImbalance> ear_imbalance(std::span<const SpeakerMeasurement> all);

} // namespace acousma
