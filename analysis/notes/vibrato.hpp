#pragma once

#include "audio/transform/transformed.hpp"

namespace acousma {

/// The swing of 4 to 8 Hz that a clip's partials share. A glide from note to note is none. The clip is
/// analysed only round the times that are asked for, which one thread at a time may do.
Vibrato vibrato_of(SharedClip clip);

} // namespace acousma
