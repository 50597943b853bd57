#pragma once

// The JSON of a scene, without its sounds: scene_storage.hpp opens and writes those.

#include "app/scene/scene.hpp"
#include "app/scene/view_state.hpp"
#include "spatial/layout/layout.hpp"

namespace acousma {

/// Whether a file is meant as a scene rather than as sound.
bool is_scene_file(const std::filesystem::path& file);

/// What `separate` notes in a scene, so that it can tell its own files when it comes to that folder again.
struct SeparationRecord {
    std::string recording;                    ///< a fingerprint
    std::map<std::string, std::string> stems; ///< each file's fingerprint, by its name
};

/// What a scene's file holds.
struct SceneFile {
    Scene scene{};
    std::optional<Layout> layout{};      ///< that it was made on
    std::filesystem::path calibration{}; ///< of that layout, which version 1 saved beside it; empty for none
    ViewState view{};
    std::optional<SeparationRecord> separated{};
    std::size_t version = 0; ///< of the file that it was read from; it is always written in the newest
};

/// Of any version. Its assets are `Asset::unopened`. Throws `Error`.
SceneFile read_scene_file(const std::filesystem::path& file);

/// The JSON that is to be stored as `file`. Every asset must have a file.
std::string scene_text(const SceneFile& content, const std::filesystem::path& file);

} // namespace acousma
