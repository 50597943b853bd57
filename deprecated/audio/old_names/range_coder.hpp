#pragma once

// The old names of a released header, which includes this at its end.

#include "audio/core/range_coder.hpp"

namespace acousma {

using Odds = BitModel;

} // namespace acousma
