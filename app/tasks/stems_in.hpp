#pragma once

// Stems that were made elsewhere, as the entities of a scene.

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// Those that dialogs list, and that are looked for in a folder.
std::vector<std::string> sound_extensions();

/// In order of name, less hidden ones.
std::vector<std::filesystem::path> sound_files_in(const std::filesystem::path& folder);

/// Each sound in it, where its own channels put it, with the part that its name says. One that cannot be read
/// is added to `notices`. Throws `Error` if there is none.
std::vector<Source> stems_in_folder(const std::filesystem::path& folder, std::vector<std::string>& notices,
                                    const Progress& progress = {});

/// The four of a .stem.mp4; none for any other file.
std::vector<Source> stems_in_file(const std::filesystem::path& file, const Progress& progress = {});

} // namespace acousma
