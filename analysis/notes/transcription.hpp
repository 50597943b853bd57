#pragma once

#include "analysis/notes/notes.hpp"

#include <span>

namespace acousma {

struct Note {
    Seconds start;
    Seconds end;
    int number = 0; ///< as in MIDI: 69 is the A of 440 Hz
    Decibels level; ///< at its loudest
};

/// With a fraction.
inline double note_number(double hz) {
    return 69 + 12 * std::log2(hz / 440);
}

/// A pitch line as the notes that a player would read, one at a time. Vibrato and scoops stay within their
/// note, and the instrument's own tuning is allowed for.
std::vector<Note> transcribed(std::span<const NoteFrame> frames);

/// The pitch in hertz of the 50 ms or more of `sound`, by YIN (de Cheveigné and Kawahara, 2002); 0 if it has
/// none. It needs no later sound, so it suits a live input.
double momentary_pitch(std::span<const float> sound, int rate);

} // namespace acousma
