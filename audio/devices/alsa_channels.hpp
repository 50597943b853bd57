#pragma once

#include "audio/devices/device.hpp"

namespace acousma {

/// Fills in the `roles` of an ALSA device: from its driver if that reports them, or else in ALSA's usual
/// order. A plug-in that accepts any number of channels is limited to the number that it really has.
void describe_alsa_outputs(Device& device);

} // namespace acousma
