#pragma once

#include "analysis/localisation/direction_scorer.hpp"
#include "analysis/localisation/directions.hpp"
#include "analysis/localisation/histogram.hpp"

#include <optional>

namespace acousma {

/// The sources before any two microphones, each with a delay and a level of its own.
///
/// Every delay up to `longest_pair_delay` is tried against the phases of all votes, so no phase is unwrapped.
/// The true angles cannot be told without knowing the microphones. Sources are placed as loudspeakers would
/// show them, in the same order, and drawn in if that would put any beyond 60 degrees.
class PairSources {
public:
    /// Looks for `most` of them.
    PairSources(DirectionScorer scorer, std::size_t most);

    /// The mean score of the votes under the best `count` sources.
    double fit(std::size_t count) const;

    /// The best `count`, or as many as the votes support, from left to right.
    Directions best(std::optional<std::size_t> count) const;

    /// Sources at just these places: those found there, or else what the others suggest.
    Directions at(const std::vector<Degrees>& azimuths) const;

    /// Counts each vote at its own delay and level, taking the turn of its phase from the source nearest to
    /// it.
    Histogram histogram(const Directions& directions) const;

private:
    struct Found {
        ChannelCues cues;
        double gain; // in the mean score
    };

    Degrees azimuth_of(const ChannelCues& cues) const;

    DirectionScorer scorer_;
    std::vector<Found> found_; // in the order of finding
    std::size_t likely_count_ = 1;
    double lateral_at_side_ = 0;
};

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/localisation/ballot.hpp"
