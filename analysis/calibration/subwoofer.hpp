#pragma once

#include "analysis/calibration/room.hpp"

namespace acousma {

/// Whether a response has bass, and next to nothing from 1 kHz up.
bool sounds_like_subwoofer(const Buffer& response, double rate);

/// As `measure_arrival`, by the bass alone. Its peak is that of a full-range loudspeaker with as much bass,
/// its time is good to a few milliseconds, and it has no direction.
Arrival measure_bass_arrival(const Buffer& response, double rate);

/// Sets a subwoofer's delay and polarity so that it adds best to the `mains` round the crossover, and its
/// gain so that it matches their level. The mains must already have their corrections, and every loudspeaker
/// its `response`. The delay may come out negative, and the gain positive.
void align_subwoofer(MeasuredSpeaker& subwoofer, std::span<MeasuredSpeaker* const> mains,
                     double crossover_hz);

} // namespace acousma
