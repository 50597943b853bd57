#pragma once

#include "app/ui/model/partial_editor.hpp"

namespace acousma {

/// What else can be done to a source, in the popup `name` if that is open.
void source_menu(const char* name, SceneEditor& editor, PartialEditor& partials, SourceId id);

} // namespace acousma
