#pragma once

#include <optional>

namespace acousma {

/// What a key asks for. The keys come straight from GLFW, because Dear ImGui's key interface differs
/// between the versions that distributions ship. Those up to `redo` take the Control key.
enum class Command {
    new_scene,
    open,
    add_source,
    add_folder,
    save,
    save_as,
    export_mix,
    quit,
    undo,
    redo,
    play,
    rewind,
    skip_back,
    skip_on,
    previous_song,
    next_song,
    loop,
    original,
    karaoke,
    marker,
    loop_from,
    loop_to,
    slower,
    faster,
    key_down,
    key_up,
    previous_section,
    next_section,
    select_all,
    cut,
    copy,
    paste,
    duplicate,
    split,
    loop_region,
    previous_source,
    next_source,
    turn_left,
    turn_right,
    further,
    nearer,
    louder,
    quieter,
    mute,
    solo,
    home,
    remove,
    partials,
    listen_view, ///< and the other three after it
    walk_controls = listen_view + 4,
    next_cue,
    mute_all,
    help,
    escape,
    accept,
    recall_first,                   ///< and the snapshots after it
    store_first = recall_first + 9, ///< likewise
};

std::optional<Command> command_for_key(int key, int scancode, int modifiers, bool repeated);

} // namespace acousma
