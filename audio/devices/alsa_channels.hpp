#pragma once

#include "audio/devices/device.hpp"

namespace acousma {

/// Fills in the `roles` of one of ALSA's devices: from its driver if that tells, else by ALSA's custom.
/// A plug-in that would convert any number of channels is cut down to those that it really has.
void describe_alsa_outputs(Device& device);

} // namespace acousma
