#pragma once

#include "audio/transform/transformed.hpp"

namespace acousma {

/// The tremolo of a clip: a smooth, steady modulation of a held sound's level, at 3.5 to 10 Hz. Rhythm and
/// runs of notes are excluded, since they must slow down with the music. Like `vibrato_of`, it analyses only
/// the times that are asked for.
Tremolo tremolo_of(SharedClip clip);

} // namespace acousma
