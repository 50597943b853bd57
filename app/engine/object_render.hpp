#pragma once

#include "app/engine/offline_render.hpp"
#include "app/scene/sound_object.hpp"

namespace acousma {

/// One for each source that is heard, and one for the room if that is on. Transposition, the air and the
/// time of flight are in the tracks' sound, which is kept in the cache. A source that feeds groups or an
/// output is given its position instead.
std::vector<SoundObject> render_objects(Scene scene, int rate, Extent extent, const Progress& progress = {});

} // namespace acousma
