#pragma once

// What a calibration has to say beside its figures, a sentence each.

#include "analysis/calibration/room.hpp"

namespace acousma {

/// What is wrong in the hall, though it did not stop the measurement.
std::vector<std::string> warnings_on(const Room& room);

/// What the figures rest on and what is in doubt.
std::vector<std::string> remarks_on(const Room& room);

} // namespace acousma
