#pragma once

#include "analysis/parts/part.hpp"
#include "analysis/separation/bands.hpp"

namespace acousma {

/// What each part of a song has of one bin.
struct PartsOfBin {
    std::array<Complex, part_count> mid{};
    std::array<Complex, part_count> side{};
};

/// Gives each part the sound in the mid channel that its sound in the side channel accounts for.
///
/// Shares of mid and of side are the best filter only if no part leans to the left or right. One that does is
/// heard in both, so the side, where it is often alone, tells what of it lies under the voice and the bass.
/// This learns each part's lean from `parts`, which are [frame][bin], and adds what that changes in the
/// two-channel Wiener filter (Duong, Vincent and Gribonval, 2010). The parts keep their sum.
void correct_for_pan(Table<PartsOfBin>& parts);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/old_names/spatial_correction.hpp"
