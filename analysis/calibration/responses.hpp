#pragma once

#include "analysis/calibration/impulse_response.hpp"
#include "analysis/calibration/microphone_correction.hpp"
#include "analysis/calibration/probe.hpp"

#include <vector>

namespace acousma {

/// The impulse responses in a recording of a probe.
struct Responses {
    /// How long before its expected time each response is cut out: room for 40 m of difference.
    static constexpr Seconds lead{0.12};

    double rate = 0;            ///< the recorder's true rate, by the player's clock
    Seconds start;              ///< the time in the recording that stands for the probe's time zero
    std::vector<Buffer> bursts; ///< each with the recording's channels, from `lead` before its burst
};

/// Deconvolves a recording whose first two channels are ears. It may start at any time, have another
/// rate than the probe and drift against it. A loudspeaker may be half a second later than another.
/// Throws `Error` if the probe is not all there.
Responses responses_in(const Buffer& recording, int rate, const Probe& probe);

/// Each loudspeaker's full-band impulse response in the first `microphones` channels of the recording that
/// gave `found`, with the microphones' own response removed. Each starts where its burst in `found` does, and
/// that is its time zero.
std::vector<ImpulseResponse> impulse_responses(const Buffer& recording, std::size_t microphones,
                                               const Probe& probe, const Responses& found,
                                               const MicrophoneCorrection& correction);

/// The largest normalised correlation of two stereo responses, and by how many frames `b` is then later.
struct CorrelationPeak {
    double correlation;
    double lag;
};
CorrelationPeak correlation_peak(const Buffer& a, const Buffer& b);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/calibration/whole_response.hpp"
#include "analysis/old_names/responses.hpp"
