#pragma once

// The contents of the lanes' popups, in which values are typed. Each closes if its subject has gone.

#include "app/ui/model/scene_editor.hpp"

namespace acousma {

void curve_point_fields(SceneEditor& editor, SourceId id, Automated what, std::size_t index);
void keyframe_fields(SceneEditor& editor, SourceId id, std::size_t index);

/// Its commands too. With no region, there is only Paste.
void region_menu(SceneEditor& editor, RegionRef ref, Seconds playhead, Automated& curve);

} // namespace acousma
