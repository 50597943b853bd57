#pragma once

#include "audio/transform/transformed.hpp"

namespace acousma {

/// The smooth, steady swing of 3.5 to 10 Hz in the level of a held sound. A beat is none, nor is a run of
/// notes: they must slow down with the music. It is found as `vibrato_of` is, round the times asked for.
Tremolo tremolo_of(SharedClip clip);

} // namespace acousma
