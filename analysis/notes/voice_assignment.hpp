#pragma once

#include "analysis/notes/two_pitch_track.hpp"

namespace acousma {

/// A partial, with a peak in each frame from `first` on.
struct PeakTrack {
    std::size_t first = 0;
    std::vector<StereoPeak> peaks;
};

/// The share of a partial that is assigned to the first voice, from 0 to 1. It combines the four criteria of
/// Marchand (2008), 8.1: common onset, harmonic relation, similar evolution and direction.
double share_of_first_voice(const PeakTrack& partial, const TwoPitchTrack& track);

} // namespace acousma
