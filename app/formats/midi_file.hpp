#pragma once

#include "analysis/notes/transcription.hpp"
#include "analysis/rhythm/music.hpp"

namespace acousma {

struct NoteTrack {
    std::string name;
    std::vector<Note> notes; ///< in order, and one at a time
};

/// A Standard MIDI File of format 1. Each beat of the grid is a quarter note with a tempo of its own, so the
/// notes keep their times and the bars their lines. Without a grid the tempo is 120.
std::string midi_bytes(std::span<const NoteTrack> tracks, const Music& music);

} // namespace acousma
