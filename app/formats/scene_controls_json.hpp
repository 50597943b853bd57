#pragma once

// The controls of a whole scene, which a mix holds too.

#include "app/formats/json.hpp"
#include "app/scene/scene.hpp"

namespace acousma {

/// What the JSON leaves out stays as it is.
void read_scene_controls(JsonReader& json, Scene& scene);
void write_scene_controls(JsonWriter& json, const Scene& scene);

} // namespace acousma
