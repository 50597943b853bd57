#pragma once

// The old path and the old names of a released header.

#include "analysis/calibration/null_mask.hpp"
#include "analysis/calibration/whole_response.hpp"

namespace acousma {

inline std::vector<bool> unfillable_points(const ResponseCurve& curve, double reference_db) {
    return null_mask(curve, reference_db);
}

} // namespace acousma
