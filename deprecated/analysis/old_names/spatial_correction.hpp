#pragma once

// The old names of a released header, which includes this at its end.

#include "analysis/songs/spatial_correction.hpp"

namespace acousma {

inline void correct_for_lean(Table<PartsOfBin>& parts) {
    correct_for_pan(parts);
}

} // namespace acousma
