#pragma once

// What keys, and the menu items that stand for them, do to what is selected.

#include "app/ui/model/partial_editor.hpp"
#include "app/ui/model/remote.hpp"
#include "app/ui/shell/keys.hpp"

namespace acousma {

void edit_sources(SceneEditor& editor, Command command);

/// With no region selected, those of the selected sources are meant. False if the command is not about
/// regions.
bool edit_regions(SceneEditor& editor, Seconds playhead, Command command);

void edit_partials(PartialEditor& partials, Command command);

void go_to_next_cue(const Scene& scene, Remote& remote, Messages& messages, Seconds playhead);

/// For the commands from `recall_first` on.
void use_snapshot(SceneEditor& editor, Remote& remote, Messages& messages, Seconds playhead, Command command);

} // namespace acousma
