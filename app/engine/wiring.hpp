#pragma once

#include "audio/core/units.hpp"
#include "audio/devices/audio_system.hpp"

#include <array>
#include <optional>

namespace acousma {

/// How the loudspeakers and microphones are wired. Channels count from 1.
struct Wiring {
    std::string output_device; ///< empty for the default
    std::string input_device;  ///< empty for the same as the output, if that has inputs
    std::array<std::size_t, 2> ears{1, 2};
    std::optional<std::size_t> microphone{}; ///< the input of a single one, in place of the ears
    bool may_be_mono = false;                ///< a device with only one input is taken for that microphone

    /// A spare output wired straight to a spare input, which shows the device's latency.
    struct Loopback {
        std::size_t output;
        std::size_t input;

        friend bool operator==(const Loopback&, const Loopback&) = default;
    };
    std::optional<Loopback> loopback{};

    Decibels level{-24}; ///< the probe's peak
    std::optional<Seconds> latency{};
    std::vector<SpeakerRole> roles{}; ///< of the channels, if they go by name as they will in playback

    friend bool operator==(const Wiring&, const Wiring&) = default;

    /// The microphones', then any loopback's.
    std::vector<std::size_t> inputs() const;
};

/// The device to listen on while `output` plays. If that makes `wiring` mono, it is changed. Throws `Error`.
const Device& input_device_for(const AudioSystem& system, const Device& output, Wiring& wiring);

} // namespace acousma
