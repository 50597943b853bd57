#pragma once

#include "analysis/notes/two_pitch_track.hpp"

namespace acousma {

/// A partial, with a peak in each frame from `first` on.
struct PeakTrack {
    std::size_t first = 0;
    std::vector<StereoPeak> peaks;
};

/// From 0 to 1, how far a partial belongs to the first voice and not the second, by the four criteria of
/// Marchand (2008), 8.1: common onset, harmonic relation, similar evolution and direction.
double share_of_first_voice(const PeakTrack& partial, const TwoPitchTrack& track);

} // namespace acousma
