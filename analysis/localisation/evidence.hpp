#pragma once

#include "analysis/localisation/survey.hpp"

namespace acousma {

/// All that is gathered from a recording to locate its sources. Both surveys have the same bins.
struct Evidence {
    Survey peaks;

    /// Peaks of shorter frames, whose `impurity` also counts what sounded there just before. In a room only
    /// the start of a sound comes from its source alone, as in the precedence effect.
    Survey onsets;
};

Evidence evidence_of(const Clip& recording, const Progress& progress = {});

/// Votes from both surveys, and when each was cast.
struct TimedVotes {
    std::vector<Observation> votes; ///< those of the peaks come first
    std::vector<std::size_t>
        moments; ///< for each vote; those of one excerpt share a number, and are neighbours
    std::size_t first_onset = 0;
};

TimedVotes draw_votes(const Evidence& evidence);

} // namespace acousma
