#pragma once

#include "analysis/localisation/direction_scorer.hpp"
#include "analysis/localisation/directions.hpp"
#include "analysis/localisation/histogram.hpp"

#include <optional>

namespace acousma {

/// How well each vote fits a source with these cues.
DirectionScorer::Scores scores_of(const DirectionScorer& scorer, const ChannelCues& cues);

/// The sources in a recording by two spaced microphones. Each has its own delay and level difference.
///
/// The true angles are unknown without the microphones' geometry. So sources get the azimuths at
/// which loudspeakers would place them, in the same order, scaled down if any would lie beyond 60 degrees.
class PairSources {
public:
    /// Looks for `most` of them.
    PairSources(DirectionScorer scorer, std::size_t most);

    /// Refines `candidates`, of which the first `likely_count` are taken for sources.
    PairSources(DirectionScorer scorer, std::span<const ChannelCues> candidates, std::size_t likely_count);

    /// The mean score of the votes under the best `count` sources.
    double fit(std::size_t count) const;

    /// The best `count`, or as many as the votes support, from left to right.
    Directions best(std::optional<std::size_t> count) const;

    /// Sources at the given azimuths. Each takes the cues of a source found there, or else the outermost
    /// source's cues, scaled to its azimuth.
    Directions at(const std::vector<Degrees>& azimuths) const;

    /// Counts each vote at the azimuth of its own delay and level. Its phase is unwrapped by the source that
    /// fits it best.
    Histogram histogram(const Directions& directions) const;

private:
    struct Found {
        ChannelCues cues;
        double gain; // in the mean score
    };

    Degrees azimuth_of(const ChannelCues& cues) const;

    DirectionScorer scorer_;
    std::vector<Found> found_; // the likeliest first
    std::size_t likely_count_ = 1;
    double lateral_at_side_ = 0;
};

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/localisation/ballot.hpp"
