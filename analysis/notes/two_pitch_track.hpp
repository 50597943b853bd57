#pragma once

#include <array>
#include <span>
#include <vector>

namespace acousma {

/// A partial in one frame.
struct StereoPeak {
    double hz = 0;
    double amplitude = 0;
    double side = 0; ///< radians, from 0 for the left channel alone to a right angle for the right
};

struct PeakFrame {
    std::vector<StereoPeak> peaks; ///< in order of frequency
    double onset = 0;              ///< from 0 to 1: the measure of 8.1
};

/// The pitches of two voices over time. The first voice is the one that is usually higher.
struct TwoPitchTrack {
    std::vector<std::array<double, 2>> hz; ///< in each frame; 0 for a rest
    std::array<double, 2> side{};          ///< where each lies between the channels
};

/// Tracks two pitches at once by the harmonic relation of the peaks (Marchand 2008, 8.1.2), in frames about
/// 23 ms apart. The voices are told apart by register and by direction. If they share one direction, their
/// pitches are assumed not to cross.
TwoPitchTrack track_two_pitches(std::span<const PeakFrame> frames);

/// How far, in hertz, a peak may lie from the harmonic of `pitch_hz` at `hz` and still count as that
/// harmonic.
double harmonic_tolerance(double hz, double pitch_hz);

} // namespace acousma
