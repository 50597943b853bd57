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

/// Two voices, the higher on the whole first.
struct TwoPitchTrack {
    std::vector<std::array<double, 2>> hz; ///< in each frame; 0 for a rest
    std::array<double, 2> side{};          ///< where each lies between the channels
};

/// Follows two pitches at once, by the harmonic relation of the peaks (Marchand 2008, 8.1.2), in frames about
/// 23 ms apart. The voices are told apart by register and by direction; from one direction they do not cross.
TwoPitchTrack track_two_pitches(std::span<const PeakFrame> frames);

/// How far a peak may be from a harmonic of `pitch_hz` at `hz`, and still be it.
double harmonic_tolerance(double hz, double pitch_hz);

} // namespace acousma
