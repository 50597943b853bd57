#pragma once

#include "analysis/calibration/impulse_response.hpp"
#include "analysis/calibration/microphone_correction.hpp"
#include "audio/filters/bell.hpp"

namespace acousma {

/// The frequency response to equalise to. Like a microphone's it is a named list of levels, and flat without
/// any. Only its shape counts.
using TargetCurve = MicrophoneCorrection;

/// "flat"; "room", which has 3 dB more bass, and falls by 1 dB an octave from 1 kHz; and "cinema", which
/// falls by 3 dB an octave from 2 kHz, as the X-curve does.
inline std::vector<TargetCurve> preset_targets() {
    return {{"flat"},
            {"room", {{60, {3}}, {240, {0}}, {1000, {0}}, {16000, {-4}}}},
            {"cinema", {{2000, {0}}, {16000, {-9}}}}};
}

/// How much louder than the middle frequencies a subwoofer is to be.
inline Decibels bass_lift(const TargetCurve& target) {
    return target.level_at(60) - target.level_at(450);
}

/// How far `curve` lies above `target` at each point.
inline ResponseCurve against_target(ResponseCurve curve, const TargetCurve& target) {
    for (std::size_t i = 0; i < curve.size(); ++i)
        curve[i] -= target.level_at(curve_hz(i)).value;
    return curve;
}

/// As in equalise.hpp, for a curve that is to have the shape of `wanted`.
std::vector<Bell> fit_equaliser(const ResponseCurve& curve, const TargetCurve& wanted, double highest_hz);

} // namespace acousma
