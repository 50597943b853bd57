#pragma once

// The old path and the old names of a released header.

#include "analysis/localisation/direction_scorer.hpp"

namespace acousma {

using Ballot = DirectionScorer;

} // namespace acousma
