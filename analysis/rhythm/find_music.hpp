#pragma once

// The constants of these three were set by hand on the 51 clips of docs/figures.md.

#include "analysis/rhythm/music.hpp"
#include "analysis/rhythm/music_features.hpp"

namespace acousma {

/// None if there is no pulse. The tempo may drift by a fifth either way.
std::vector<Seconds> track_beats(const MusicFeatures& features);

/// The indices of the beats that begin bars, of three or four beats.
std::vector<std::size_t> find_downbeats(const MusicFeatures& features, const std::vector<Seconds>& beats);

std::optional<Key> find_key(const MusicFeatures& features);

inline Music find_music(const MusicFeatures& features) {
    const std::vector<Seconds> beats = track_beats(features);
    return {{beats, find_downbeats(features, beats)}, find_key(features)};
}

} // namespace acousma
