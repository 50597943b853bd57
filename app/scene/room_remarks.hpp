#pragma once

// What a calibration has to say beside its figures, a sentence each.

#include "analysis/calibration/inspection.hpp"

namespace acousma {

/// What is amiss, but neither changes the corrections nor belongs in the verdict on a loudspeaker.
std::vector<std::string> warnings_on(const Room& room);

/// What the figures rest on and what is in doubt.
std::vector<std::string> remarks_on(const Inspection& inspection);

} // namespace acousma
