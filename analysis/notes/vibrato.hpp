#pragma once

#include "audio/transform/transformed.hpp"

namespace acousma {

/// The vibrato of a clip: the frequency modulation at 4 to 8 Hz that its partials share. Glides from note to
/// note are excluded. The clip is analysed only round the times that are asked for. Call the result from one
/// thread at a time.
Vibrato vibrato_of(SharedClip clip);

} // namespace acousma
