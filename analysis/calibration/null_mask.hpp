#pragma once

#include "analysis/calibration/impulse_response.hpp"

namespace acousma {

/// For each point of a curve, whether it lies in a null or in the roll-off at either end, flanks included.
/// A null is a dip that is narrow, or more than 12 dB under `reference_db`.
std::vector<bool> null_mask(const ResponseCurve& curve, double reference_db);

} // namespace acousma
