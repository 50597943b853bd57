#pragma once

#include <span>

namespace acousma {

/// How many sources a recording has, whatever its kind. Candidates are taken in turn, each the one that
/// explains most of what is left, and `gains` are what each added. There must be two more than the most to be
/// found.
///
/// Reverberation, and a model that is not quite right, give every further candidate some gain. A true source
/// stands clear of what those after it still bring. Both margins were set on 124 mixes of all kinds: the
/// corpus of docs/figures.md, and tests/bench/make_corpus.py with seed 5.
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
