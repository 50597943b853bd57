#pragma once

#include "analysis/localisation/candidates.hpp"
#include "analysis/localisation/evidence.hpp"
#include "analysis/localisation/perceptron.hpp"

#include <optional>

namespace acousma {

/// The candidates of one mixing model, each with the probability that it is a source.
///
/// A reflection, or an error of the model, gains votes too. But those come when a stronger candidate's do, or
/// from a few bins, or late in each sound. A small network weighs such signs.
struct JudgedCandidates {
    struct Entry {
        SourceCandidate candidate;
        Features features;
        double probability = 0;
    };

    std::vector<Entry> entries; ///< in the order of finding

    /// `describe` gives the features of a place itself, given the places that were found before it.
    JudgedCandidates(const CandidateGrid& grid, const TimedVotes& votes, double hz_per_bin,
                     std::size_t at_least,
                     const std::function<Features(std::size_t, std::span<const std::size_t>)>& describe,
                     const Perceptron& judge);

    std::size_t likely_count() const;

    /// The likeliest other count, if it is a serious rival.
    std::optional<std::size_t> rival_count() const;

    /// The likeliest first.
    std::vector<std::size_t> likeliest_places(std::size_t count) const;
};

} // namespace acousma
