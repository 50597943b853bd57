#pragma once

#include "app/formats/scene_storage.hpp"

namespace acousma {

bool is_playlist_file(const std::filesystem::path& file);

/// The files that an M3U playlist names. Addresses on the network are left out, with a notice. Throws
/// `Error`.
std::vector<std::filesystem::path> load_playlist(const std::filesystem::path& file, Notices& notices);

} // namespace acousma
