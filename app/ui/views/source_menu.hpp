#pragma once

#include "app/ui/model/partial_editor.hpp"

namespace acousma {

/// What else can be done to a source, in the popup `name` if that is open.
void source_menu(const char* name, SceneEditor& editor, PartialEditor& partials, SourceId id);

/// The popup that corrects the analysis: the kind of recording, the count, and a source at `clicked`.
void corrections_menu(const char* name, SceneEditor& editor, Degrees clicked);

} // namespace acousma
