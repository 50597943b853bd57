#pragma once

#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

struct NoteFrame {
    Seconds time;
    double hz = 0; ///< the predominant pitch; 0 if there is none
    Decibels level;
    bool onset = false;
};

/// A clip's pitch and onsets, about every 10 ms.
std::vector<NoteFrame> notes_of(const Clip& clip, const Progress& progress = {});

} // namespace acousma
