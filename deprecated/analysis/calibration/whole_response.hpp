#pragma once

// The old path and the old names of a released header.

#include "analysis/calibration/impulse_response.hpp"

namespace acousma {

using WholeResponse = ImpulseResponse;

} // namespace acousma
