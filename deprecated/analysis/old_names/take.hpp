#pragma once

// The old names of a released header, which includes this at its end.

#include "analysis/calibration/take.hpp"

namespace acousma {

using Heard = SpeakerMeasurement;
using Listening = MeasurementOptions;

inline std::vector<SpeakerMeasurement> listen_to(const Take& take, const MeasurementOptions& how) {
    return measure_speakers(take, how);
}

inline std::vector<SpeakerMeasurement> listen_to(const Take& take, bool swap_ears) {
    return measure_speakers(take, {.swap_ears = swap_ears});
}

} // namespace acousma
