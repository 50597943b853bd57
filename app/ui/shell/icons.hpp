#pragma once

#include "app/ui/shell/theme.hpp"

namespace acousma {

enum class Icon {
    play,
    pause,
    rewind,
    previous,
    next,
    shuffle,
    repeat,
    repeat_one,
    home,
    more,
    close,
    sound,
    // For the parts of a song.
    microphone,
    bass_clef,
    drum,
    notes,
    guitar,
    piano,
    room
};

/// At a `scale` of 1 it is about 14 pixels across.
void paint_icon(Icon icon, ImVec2 centre, ImU32 with, float scale = 1);

} // namespace acousma
