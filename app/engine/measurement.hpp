#pragma once

#include "analysis/calibration/take.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// How the loudspeakers and microphones are wired. Channels count from 1.
struct Wiring {
    std::string output_device; ///< empty for the default
    std::string input_device;  ///< empty for the same as the output, if that has inputs
    std::array<std::size_t, 2> ears{1, 2};

    /// A spare output wired straight to a spare input, which shows the device's latency.
    struct Loopback {
        std::size_t output;
        std::size_t input;
    };
    std::optional<Loopback> loopback{};

    Decibels level{-24}; ///< the probe's peak
    std::optional<Seconds> latency{};
};

/// Plays the probe on `channels` and records the ears in the same stream, so that all loudspeakers share
/// one latency. It takes as long as the probe lasts. Cancelling silences it within a few hundredths of a
/// second. A take with a dropout is made again with a longer latency. The names of the devices used are left
/// in `wiring`. Throws `Error`.
Take record_take(Wiring& wiring, const std::vector<std::size_t>& channels, Excitation excitation,
                 const Progress& progress);

/// Channels 1 to `count`.
std::vector<std::size_t> first_channels(std::size_t count);

} // namespace acousma
