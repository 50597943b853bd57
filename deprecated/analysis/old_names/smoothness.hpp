#pragma once

// The old names of a released header, which includes this at its end.

#include "analysis/sinusoids/smoothness.hpp"

namespace acousma {

using Roughness = HighFrequencyContent;

} // namespace acousma
