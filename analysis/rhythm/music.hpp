#pragma once

// What a musician counts and names in a piece.

#include "audio/core/units.hpp"

#include <optional>
#include <string>
#include <vector>

namespace acousma {

struct Key {
    int tonic = 0; ///< semitones above C
    bool minor = false;

    friend bool operator==(const Key&, const Key&) = default;

    Key transposed(int semitones) const noexcept { return {((tonic + semitones) % 12 + 12) % 12, minor}; }

    /// In its signature; flats count as negative.
    int sharps() const noexcept;

    /// "F# minor", "Bb major".
    std::string name() const;

    /// The inverse, for either spelling of a black key.
    static std::optional<Key> named(const std::string& name);
};

/// "C#4" or "Db4" for the MIDI note 61, as the key spells it.
std::string note_name(int note, const std::optional<Key>& key);

struct BeatGrid {
    std::vector<Seconds> beats;         ///< rising; none if the music has no pulse, or else at least two
    std::vector<std::size_t> downbeats; ///< the indices of those that begin a bar, rising

    friend bool operator==(const BeatGrid&, const BeatGrid&) = default;

    bool empty() const noexcept { return beats.empty(); }

    /// Beats a minute, from the usual length of a beat; 0 without a pulse.
    double tempo() const;

    /// The commonest; 4 if there is no whole bar.
    std::size_t beats_per_bar() const;

    // These two are inverses, and need a grid that is not empty. They count beats from 0, with a fraction.
    // Beyond either end the nearest beat's length goes on. Both are safe in the device callback.
    double beat_at(Seconds time) const noexcept;
    Seconds time_of(double beat) const noexcept;
};

struct Music {
    BeatGrid grid;
    std::optional<Key> key;

    friend bool operator==(const Music&, const Music&) = default;
};

} // namespace acousma
