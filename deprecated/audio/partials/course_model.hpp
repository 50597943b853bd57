#pragma once

// The old path and the old names of a released header.

#include "audio/partials/trajectory_model.hpp"

namespace acousma {

using CourseModel = TrajectoryModel;

} // namespace acousma
