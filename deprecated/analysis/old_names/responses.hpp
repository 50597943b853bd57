#pragma once

// The old names of a released header, which includes this at its end.

#include "analysis/calibration/responses.hpp"

namespace acousma {

using Likeness = CorrelationPeak;

inline CorrelationPeak likeness(const Buffer& a, const Buffer& b) {
    return correlation_peak(a, b);
}

inline std::vector<ImpulseResponse> whole_responses(const Buffer& recording, std::size_t microphones,
                                                    const Probe& probe, const Responses& found,
                                                    const MicrophoneCorrection& correction) {
    return impulse_responses(recording, microphones, probe, found, correction);
}

} // namespace acousma
