#pragma once

#include "analysis/calibration/take.hpp"

namespace acousma {

/// The method of Marchand (2008), 7.4.2, for a burst of white noise that begins at `start`. The azimuth is
/// found as for any binaural recording. The distance is the one at which absorption by air would lower the
/// spectral centroid as much as was measured.
///
/// The distance holds only for a flat loudspeaker and flat microphones in a free field, at 20 degrees Celsius
/// and 50% humidity. One decibel of spectral tilt from the room, an ear or the loudspeaker changes it by
/// metres.
void apply_noise_method(const Buffer& recording, int rate, const Probe& probe, Seconds start,
                        SpeakerMeasurement& measurement);

} // namespace acousma
