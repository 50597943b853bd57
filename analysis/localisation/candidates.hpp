#pragma once

#include "analysis/localisation/direction_scorer.hpp"

#include <cstdint>
#include <functional>

namespace acousma {

/// The places that a mixing model offers for a source.
struct CandidateGrid {
    using Scores = std::vector<std::uint8_t>; ///< for every vote, from 0 to `full_score`
    static constexpr float full_score = 255;

    std::vector<Scores> scores; ///< of each place

    /// How far apart two places are. Two sources are at least 1 apart.
    std::function<double(std::size_t, std::size_t)> distance;
};

/// A place where there may be a source.
struct SourceCandidate {
    std::size_t place; ///< in the grid
    double gain;       ///< by which it raised the votes' mean score when it was added
    double contrast;   ///< that gain over the median that the free places offered then
};

/// Adds the place that gains most, `count` times, and each time lets the others shift a little. A vote takes
/// its best score among the chosen, so a second candidate gains nothing from the votes of the first.
std::vector<SourceCandidate> find_candidates(const CandidateGrid& grid, std::size_t count);

/// Shifts each of `places` to the best one nearby, given the others.
void settle(const CandidateGrid& grid, std::span<std::size_t> places);

} // namespace acousma
