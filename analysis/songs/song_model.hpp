#pragma once

#include "analysis/songs/song_network.hpp"

#include <filesystem>
#include <memory>

namespace acousma {

/// A fitted network. It never changes, so it is shared freely.
using SongModel = std::shared_ptr<const SongNetwork>;

/// The model that comes with Acousma. It is part of the library, so no file need be found.
SongModel shipped_song_model();

/// Reads a model that tools/fit_parts.py wrote. Throws `Error` for any other file, or a damaged one.
SongModel load_song_model(const std::filesystem::path& file);

} // namespace acousma
