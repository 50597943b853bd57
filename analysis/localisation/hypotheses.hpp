#pragma once

#include "analysis/localisation/survey.hpp"
#include "spatial/geometry/stereo.hpp"

#include <span>

namespace acousma {

/// Tries sets of source directions against the votes of a panned or a binaural recording.
///
/// Each vote is scored against every direction on a grid. The score is capped, so that a second source beside
/// a strong one gains little by fitting the same votes better. For a set of directions, each vote takes its
/// best score. Unlike peak picking in a histogram, this finds a weak source beside a strong one, and is
/// robust to phase wrapping.
class Hypotheses {
public:
    /// `votes` must not be empty.
    Hypotheses(const Survey& survey, std::span<const Observation> votes,
               Recording recording = Recording::binaural);

    /// The best `count` directions, all different.
    std::vector<Degrees> best(std::size_t count) const;

    /// How many directions the votes support, from 1 to `most`.
    std::size_t likely_count(std::size_t most) const;

    /// The mean score of the votes under the best `count` directions, from 0 to 1.
    double fit(std::size_t count) const;

private:
    using Chosen = std::vector<std::size_t>; // indices into the grid

    Chosen choose(std::size_t count) const;
    void grow(Chosen& chosen) const;
    std::size_t best_addition(const Chosen& others) const;
    std::vector<float> vote_scores(const Chosen& chosen) const;
    double fit(const Chosen& chosen) const;

    std::vector<Degrees> grid_;
    std::vector<std::vector<float>> scores_; // [direction][vote]
};

} // namespace acousma
