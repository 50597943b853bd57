#pragma once

#include <span>

namespace acousma {

/// Estimates the number of sources, for any mixing model. Candidates are chosen greedily, and `gains` says
/// how much each added to the score. It needs two more gains than the largest count to be found.
///
/// Reverberation and errors of the model give every further candidate some gain. So a candidate counts only
/// if its gain is clearly above that of the later ones. Both margins were tuned on 124 mixes of all kinds:
/// the corpus of docs/figures.md, and tests/bench/make_corpus.py with seed 5.
inline std::size_t supported_count(std::span<const double> gains) {
    constexpr double least_share = 0.024; // of all that is explained
    constexpr double times_later_gain = 1.8;
    double explained = 0;
    for (const double gain : gains)
        explained += gain;
    std::size_t count = 1;
    for (std::size_t k = 1; k + 2 < gains.size(); ++k)
        if (gains[k] > least_share * explained + times_later_gain * gains[k + 2])
            count = k + 1;
    return count;
}

} // namespace acousma
