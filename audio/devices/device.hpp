#pragma once

#include "audio/core/error.hpp"
#include "audio/files/speaker_role.hpp"

#include <span>
#include <vector>

namespace acousma {

/// How a device is reached.
enum class HostKind {
    alsa,
    jack,
    desktop, ///< PulseAudio, or PipeWire in its place
    other,
};

struct Device {
    int index = 0; ///< PortAudio's; it changes at every scan, so save `name` instead
    std::string name;
    std::string host; ///< ALSA, JACK and so on
    std::size_t inputs = 0;
    std::size_t outputs = 0;
    int rate = 0; ///< the one it prefers; for JACK the only one
    bool default_output = false;
    bool default_input = false;

    HostKind kind = HostKind::other;
    std::string id{};         ///< the sound server's name for it; `name` is the one that users see
    std::string monitor_of{}; ///< the `id` of the output whose sound this input hears, if it is a monitor

    /// The loudspeaker on each output, as far as that is known.
    std::vector<SpeakerRole> roles{};
};

/// A device lacks outputs that a layout needs.
class DoesNotFit : public Error {
public:
    using Error::Error;
};

/// The device's output, from 0, for each of `count` channels. Channels with `roles` go to the outputs with
/// the same roles. If either side has no roles, channels keep their numbers. Throws `DoesNotFit`.
std::vector<std::size_t> route_to(const Device& device, std::size_t count,
                                  std::span<const SpeakerRole> roles);

} // namespace acousma
