#pragma once

#include "analysis/calibration/inspection.hpp"
#include "analysis/calibration/probe_player.hpp"
#include "app/engine/wiring.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// What a take plays.
struct ProbeRequest {
    std::vector<std::size_t> channels; ///< not used with `through`
    Excitation excitation = Excitation::sweep;
    std::optional<Layout> through{}; ///< to play its mains through its corrections

    /// Throws `Error`.
    ProbePlayer player(int rate, Decibels peak) const;
};

/// A take of that probe, still without its recording.
SeatTake take_of(const ProbePlayer& player, std::size_t microphones);

/// Plays the probe and records the microphones in the same stream, so that all loudspeakers
/// share one latency. It takes as long as the probe lasts. Cancelling silences it within a few hundredths of
/// a second. A take with a dropout is made again with a longer latency. The names of the devices used are
/// left in `wiring`. Throws `Error`.
SeatTake record_take(Wiring& wiring, const ProbeRequest& probe, const Progress& progress);

/// Channels 1 to `count`.
std::vector<std::size_t> first_channels(std::size_t count);

} // namespace acousma
