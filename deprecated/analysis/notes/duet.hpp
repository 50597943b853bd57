#pragma once

// The old path and the old names of a released header.

#include "analysis/notes/two_pitch_track.hpp"

namespace acousma {

using Duet = TwoPitchTrack;
using HeardFrame = PeakFrame;
using HeardPeak = StereoPeak;

inline TwoPitchTrack follow_duet(std::span<const PeakFrame> frames) {
    return track_two_pitches(frames);
}

inline double harmonic_leeway(double hz, double pitch_hz) {
    return harmonic_tolerance(hz, pitch_hz);
}

} // namespace acousma
