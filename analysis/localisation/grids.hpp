#pragma once

// The places where a head and a pair of microphones can have a source.

#include "analysis/localisation/candidates.hpp"

namespace acousma {

/// Between two microphones 3 m apart.
inline constexpr Seconds widest_pair_delay{0.009};

struct HeadGrid : CandidateGrid {
    /// `survey` gives the frequencies of the votes' bins.
    HeadGrid(const Survey& survey, std::span<const Observation> votes);

    static Degrees azimuth(std::size_t place);
};

/// Every delay is tried against the phases of all votes, so no phase needs unwrapping.
struct PairGrid : CandidateGrid {
    explicit PairGrid(const DirectionScorer& scorer);

    static ChannelCues cues(std::size_t place);

    /// Reverberation scatters a source's votes, which would otherwise support a second one within 1 of it.
    static double distance_of(const ChannelCues& a, const ChannelCues& b);
};

} // namespace acousma
