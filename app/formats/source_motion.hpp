#pragma once

// The keys of a source that change it in time, or in a performance.

#include "app/formats/json.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

inline constexpr double latest_seconds = 1e7;

/// The source's position must have been read.
void read_motion(JsonReader& json, Source& source);
void write_motion(JsonWriter& json, const Source& source);

} // namespace acousma
