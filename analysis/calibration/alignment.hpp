#pragma once

#include "analysis/calibration/room.hpp"

namespace acousma {

/// Sets the corrections of every loudspeaker that has no fault. It fits equalisers if asked to, delays each
/// to match the latest, lowers each to match the quietest, and inverts those whose polarity differs from the
/// majority's.
void align(Room& room, const RoomOptions& options);

/// Sets the distances of those loudspeakers, and marks any whose delay is too long to be explained by
/// distance. Throws `Error`.
void set_distances(Room& room, const RoomOptions& options);

} // namespace acousma
