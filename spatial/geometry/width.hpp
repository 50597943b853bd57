#pragma once

// The width of a source is the angle between its left and its right.

#include "spatial/geometry/stereo.hpp"

namespace acousma {

/// Between the loudspeakers that a record was mixed on.
inline constexpr Degrees recorded_width{2 * stereo_half_width.value};

inline constexpr Degrees full_width{360};

} // namespace acousma
