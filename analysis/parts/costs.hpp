#pragma once

// Plans for separating a recording are compared by one cost: the share of its energy that is expected to end
// up in the wrong stem.

#include "analysis/songs/part_statistics.hpp"

namespace acousma {

/// The cost of splitting a sound into parts by the network. On the recordings of docs/figures.md, it lies
/// between the mask variance of one instrument (up to 0.13) and that of a band in one direction (from 0.15).
inline constexpr double cost_of_parts = 0.14;

/// Whether an azimuth is near the centre, where a song usually has its voice, bass and drums.
inline bool is_central(Degrees azimuth) {
    return abs(azimuth) < Degrees{4};
}

/// The cost of leaving a direction unsplit, which is its mask variance.
double cost_of_whole(const PartStatistics::Direction& direction);

/// The cost of separating by direction, and then splitting each direction into parts where that is cheaper.
double cost_of_directions(const Localisation& found, const PartStatistics& statistics);

/// The cost of taking the parts out of the whole recording first. It is infinite unless the mix is panned.
double cost_of_song(const Localisation& found, const PartStatistics& statistics);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/songs/hearing.hpp"
