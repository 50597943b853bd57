#pragma once

// What the user means by some files and folders, as songs to play in turn.

#include "app/tasks/sound_files.hpp"

namespace acousma {

enum class FolderKind {
    album, ///< its sounds are played in turn
    stems, ///< they are played together
    unsure
};

/// By the tags, the lengths and the names of its first few sounds.
FolderKind kind_of_folder(const std::filesystem::path& folder);

struct SongList {
    std::vector<std::filesystem::path> songs{};  ///< each is what `open_file` takes; a folder is one of stems
    std::vector<std::filesystem::path> unsure{}; ///< the folders whose kind was not clear
    Notices notices{};
};

/// Playlists give the files that they name, and albums their songs in the order of their tracks. Subfolders
/// are entered. A folder of unclear kind is taken for `when_unsure`. Throws `Error` if there is no song.
SongList songs_in(const std::vector<std::filesystem::path>& inputs, FolderKind when_unsure,
                  const Progress& progress = {});

} // namespace acousma
