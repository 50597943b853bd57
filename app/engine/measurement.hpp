#pragma once

#include "analysis/calibration/take.hpp"
#include "app/engine/wiring.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// Plays the probe on `channels` and records the microphones in the same stream, so that all loudspeakers
/// share one latency. It takes as long as the probe lasts. Cancelling silences it within a few hundredths of
/// a second. A take with a dropout is made again with a longer latency. The names of the devices used are
/// left in `wiring`. Throws `Error`.
Take record_take(Wiring& wiring, const std::vector<std::size_t>& channels, Excitation excitation,
                 const Progress& progress);

/// Channels 1 to `count`.
std::vector<std::size_t> first_channels(std::size_t count);

} // namespace acousma
