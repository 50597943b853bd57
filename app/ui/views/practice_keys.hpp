#pragma once

#include "app/ui/model/scene_editor.hpp"
#include "app/ui/model/transport.hpp"
#include "app/ui/shell/keys.hpp"

namespace acousma {

/// Carries out a command that is about markers, the loop's ends, the speed, the key or the sections, and
/// tells whether it was one. With `to_bars`, times snap to bar lines.
bool practise_by_key(SceneEditor& editor, Transport& transport, Command command, bool to_bars);

} // namespace acousma
