#pragma once

// What responses.hpp does, for a probe of any version.

#include "analysis/calibration/probe_schedule.hpp"
#include "analysis/calibration/responses.hpp"

namespace acousma {

/// The responses to the bursts at full level.
Responses responses_in(const Buffer& recording, int rate, const ProbeSchedule& schedule);

/// Which responses to cut out of a recording.
struct ResponseCuts {
    std::vector<Seconds> starts; ///< of the bursts, in the probe
    Seconds before;              ///< how much to keep before each is due
    Seconds after;

    /// As much of each response as can be told from the next.
    static ResponseCuts whole(std::vector<Seconds> starts, Excitation excitation);
};

/// Full-band responses. On the clock of each, its burst is due at `Responses::lead`.
std::vector<ImpulseResponse> impulse_responses(const Buffer& recording, std::size_t microphones,
                                               const Probe& probe, const Responses& found,
                                               const MicrophoneCorrection& correction,
                                               const ResponseCuts& cuts);

} // namespace acousma
