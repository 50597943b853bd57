#pragma once

namespace acousma {

/// Changes to a sound's pitch and timbre. The defaults change nothing.
struct Transform {
    double pitch = 0; ///< semitones
    bool keep_formants = false;
    double brightness = 0; ///< a tilt about 1 kHz, in decibels an octave
    double enrichment = 0; ///< 0 to 1: new upper harmonics
    double noise = 0;      ///< from -1, the partials alone, to 1, the noise alone
    double vibrato = 1;    ///< a factor on its depth

    friend bool operator==(const Transform&, const Transform&) = default;
};

} // namespace acousma
