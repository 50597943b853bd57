#pragma once

#include "analysis/calibration/room.hpp"

namespace acousma {

/// Copies each loudspeaker's position and settings from `room.plan`, and marks it `misplaced` if the ears
/// located it elsewhere. An output that is not in the plan is dropped if it was silent; otherwise this throws
/// `Error`.
void follow_plan(Room& room);

} // namespace acousma
