#pragma once

#include "analysis/calibration/room.hpp"

namespace acousma {

/// Gives the loudspeakers without a fault their corrections. It equalises them if asked to, delays everything
/// to the latest, lowers everything to the quietest, and sides with the majority's polarity.
void align(Room& room, const RoomOptions& options);

/// Gives those loudspeakers their distances, and finds any that are too late to be merely far. Throws
/// `Error`.
void set_distances(Room& room, const RoomOptions& options);

} // namespace acousma
