#pragma once

#include "analysis/separation/bands.hpp"

namespace acousma {

struct Pitch {
    double hz = 0;
    double salience = 0; ///< the spectrum's correlation with that pitch's template: up to 1, and 0 for noise
};

struct PitchRange {
    double lowest_hz;
    double highest_hz;
};

/// The predominant pitch of each frame of `powers`, which is [frame][bin] and is read up to `bins`: the
/// smooth path that best matches the harmonic templates of Marchand (2008), 8.3 to 8.5.
std::vector<Pitch> track_pitch(const Table<float>& powers, std::size_t bins, double hz_per_bin,
                               PitchRange range);

} // namespace acousma
