#pragma once

#include "app/ui/model/pictures.hpp"
#include "app/ui/model/scene_editor.hpp"
#include "app/ui/views/time_axis.hpp"

namespace acousma {

/// The selected source's pitch, on a scale of its own range, and its onsets.
void paint_notes(const SceneEditor& editor, Pictures& pictures, const TimeAxis& axis);

} // namespace acousma
