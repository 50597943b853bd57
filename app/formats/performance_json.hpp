#pragma once

// Snapshots, the cue list and MIDI knobs, in a scene's file.

#include "app/formats/json.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

// A source's "snapshots" and "midi". Its sends must have been read.
void read_performance(JsonReader& json, Source& source);
void write_performance(JsonWriter& json, const Source& source);

/// Snapshots that only the sources name follow the listed ones, by number.
void read_cues(JsonReader& json, Scene& scene);
void write_cues(JsonWriter& json, const Scene& scene);

} // namespace acousma
