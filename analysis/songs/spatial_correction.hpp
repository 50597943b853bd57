#pragma once

#include "analysis/parts/part.hpp"
#include "analysis/separation/bands.hpp"

namespace acousma {

/// What each part of a song has of one bin.
struct PartsOfBin {
    std::array<Complex, part_count> mid{};
    std::array<Complex, part_count> side{};
};

/// Corrects each part's mid channel by what its side channel predicts of it.
///
/// Separate masks on mid and side are optimal only if no part is panned off the centre. A panned part appears
/// in both channels. It is often alone in the side channel, which thus reveals how much of it lies under the
/// voice and the bass in the mid. This estimates each part's pan from `parts`, which are [frame][bin], and
/// adds the matching term of the two-channel Wiener filter (Duong, Vincent and Gribonval, 2010). The sum of
/// the parts is unchanged.
void correct_for_pan(Table<PartsOfBin>& parts);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/old_names/spatial_correction.hpp"
