#pragma once

#include "app/ui/model/scene_editor.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// Sets a control that has a curve, and moves that of the other selected sources by as much. Call it in every
/// frame in which the pointer `holds` the control, or its value has changed. While the transport records,
/// holding it draws the curve.
void move_control(SceneEditor& editor, const Transport& transport, const Source& source, Automated what,
                  double to, bool holds);

/// A slider that does so.
void automated_slider(const char* id, SceneEditor& editor, const Transport& transport, const Source& source,
                      Automated what);

} // namespace acousma
