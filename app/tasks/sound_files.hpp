#pragma once

// Finding sound files in folders.

#include "app/formats/scene_storage.hpp"

namespace acousma {

/// Those that dialogs list, and that are looked for in a folder.
std::vector<std::string> sound_extensions();

/// In order of name, less hidden ones.
std::vector<std::filesystem::path> sound_files_in(const std::filesystem::path& folder);

std::vector<std::filesystem::path> subfolders_of(const std::filesystem::path& folder);

/// The sounds of a folder and of its subfolders. A subfolder that holds the stems of a scene is left out,
/// with a notice.
std::vector<std::filesystem::path> sound_files_under(const std::filesystem::path& folder, Notices& notices);

} // namespace acousma
