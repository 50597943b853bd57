#pragma once

#include "analysis/calibration/take.hpp"

namespace acousma {

/// The paper's own method (Marchand 2008, 7.4.2), for a burst of white noise that begins at `start`:
/// the azimuth is the histogram's, and the distance is that at which air would dull the noise so much.
///
/// The distance holds only for a flat loudspeaker and flat microphones in a free field, at 20 degrees
/// and 50% humidity. A decibel of tilt from a room, an ear or a box reads as metres.
void apply_noise_method(const Buffer& recording, int rate, const Probe& probe, Seconds start,
                        SpeakerMeasurement& measurement);

} // namespace acousma
