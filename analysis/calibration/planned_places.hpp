#pragma once

#include "analysis/calibration/room.hpp"

namespace acousma {

/// Puts the room's loudspeakers where its plan has them, with all else that the plan says of them. What the
/// ears heard elsewhere is noted. A silent output that the plan lacks is dropped; any other throws `Error`.
void follow_plan(Room& room);

} // namespace acousma
