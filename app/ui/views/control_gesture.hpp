#pragma once

#include "app/ui/model/scene_editor.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// Sets a control that has a curve, and moves that of the other selected sources by as much.
void move_control(SceneEditor& editor, Seconds playhead, const Source& source, Automated what, double to);

/// A slider that does so.
void automated_slider(const char* id, SceneEditor& editor, const Transport& transport, const Source& source,
                      Automated what);

} // namespace acousma
