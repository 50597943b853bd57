#pragma once

#include "app/ui/model/calibrator.hpp"

namespace acousma {

/// Which loudspeakers are fine and which are not, what correcting them costs, and what is left after that.
void calibration_verdict(const CalibrationResult& result);

/// A row for each loudspeaker. A click on one shows its details.
void measured_speakers(Calibrator& calibrator, const CalibrationResult& result);

} // namespace acousma
