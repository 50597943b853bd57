#pragma once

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
/// rate than the probe and drift against it. Throws `Error` if the probe is not all there.
Responses responses_in(const Buffer& recording, int rate, const Probe& probe);

/// The largest normalised correlation of two stereo responses, and by how many frames `b` is then later.
struct Likeness {
    double correlation;
    double lag;
};
Likeness likeness(const Buffer& a, const Buffer& b);

} // namespace acousma
