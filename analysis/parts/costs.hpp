#pragma once

// Ways of taking a recording apart compete on one cost: the share of its energy that each is expected to
// leave with the wrong sounds.

#include "analysis/songs/part_statistics.hpp"

namespace acousma {

/// What the network gets wrong when it splits a sound into parts. It lies between the crowding of one
/// instrument, up to 0.13, and of a band in one place, from 0.15, on the recordings of docs/figures.md.
inline constexpr double cost_of_parts = 0.14;

/// Where the voice, the bass and the drums of a song are, give or take a hand on the pan pot.
inline bool is_central(Degrees azimuth) {
    return abs(azimuth) < Degrees{4};
}

/// Of one entity for a direction: all that its parts would have parted.
double cost_of_whole(const PartStatistics::Direction& direction);

/// Of an entity for each direction, or for its parts where that costs less.
double cost_of_directions(const Localisation& found, const PartStatistics& statistics);

/// Of taking the parts out of the whole recording first. Infinite unless it is a studio mix.
double cost_of_song(const Localisation& found, const PartStatistics& statistics);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/songs/hearing.hpp"
