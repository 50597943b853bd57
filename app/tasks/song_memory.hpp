#pragma once

#include "app/formats/scene_file.hpp"

namespace acousma {

/// What the user has set for one song, short of editing its sounds. It is kept as a scene without sounds in
/// the user's data folder, under the hash of the song, so it follows the song wherever that is moved.
struct SongMemory {
    Scene scene;
    ViewState view;
    bool has_own_mix = false; ///< else the mix for all songs counts, and not the one in `scene`
};

// Both throw `Error`.
std::optional<SongMemory> load_song_memory(const AssetId& song);
void save_song_memory(const AssetId& song, const SongMemory& memory);

/// Gives a freshly separated scene the settings of a remembered one. Each source takes those of the one with
/// its part that was found nearest to it.
void restore_settings(Scene& scene, const Scene& remembered);

} // namespace acousma
