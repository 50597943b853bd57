#pragma once

#include "analysis/calibration/target_curve.hpp"

namespace acousma {

/// A preset's name, or a file like a microphone's correction, as REW keeps a house curve. Throws `Error`.
TargetCurve target_named(const std::string& name);

} // namespace acousma
