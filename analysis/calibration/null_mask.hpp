#pragma once

#include "analysis/calibration/impulse_response.hpp"

namespace acousma {

/// Marks the points of a curve that an equaliser must not boost: the nulls and the roll-off at either end,
/// with their flanks. A null is a dip that is narrow, or more than 12 dB under `reference_db`.
std::vector<bool> null_mask(const ResponseCurve& curve, double reference_db);

} // namespace acousma
