#pragma once

#include "app/ui/model/pictures.hpp"
#include "app/ui/model/scene_editor.hpp"
#include "app/ui/views/time_axis.hpp"

namespace acousma {

/// A piano roll of the selected source, or else of the lead, in the key that is heard. `sung` is drawn over
/// it. It paints nothing, and returns false, while the notes are not known.
bool paint_notes(const SceneEditor& editor, Pictures& pictures, const TimeAxis& axis,
                 std::span<const NoteFrame> sung);

} // namespace acousma
