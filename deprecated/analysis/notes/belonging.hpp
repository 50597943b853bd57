#pragma once

// The old path and the old names of a released header.

#include "analysis/notes/duet.hpp"
#include "analysis/notes/voice_assignment.hpp"

namespace acousma {

using HeardPartial = PeakTrack;

} // namespace acousma
