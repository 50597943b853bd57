#pragma once

// Beats, bar lines and the key, as the keys "beats", "downbeats" and "key" of a scene or of a file of their
// own.

#include "analysis/rhythm/music.hpp"
#include "app/formats/json.hpp"

namespace acousma {

/// Nothing if there is no "beats". A downbeat goes to the nearest beat.
std::optional<Music> read_music(JsonReader& json);

void write_music(JsonWriter& json, const Music& music);

/// It also has the tempo.
std::string music_text(const Music& music);

} // namespace acousma
