#pragma once

#include "app/formats/stem_files.hpp"
#include "app/scene/work.hpp"
#include "audio/core/error.hpp"
#include "audio/core/progress.hpp"

#include <map>

namespace acousma {

/// Whether a file is meant as a scene rather than as sound.
bool is_scene_file(const std::filesystem::path& file);

struct MissingSound : Error {
    MissingSound(const std::filesystem::path& scene, std::filesystem::path missing)
        : Error(scene, "a source cannot be opened: " + missing.string() + ": no such file"),
          sound(std::move(missing)) {}
    std::filesystem::path sound;
};

/// Where each `MissingSound` has been found.
using Relocations = std::map<std::filesystem::path, std::filesystem::path>;

/// What `separate` notes in a scene, so that it can tell its own files when it comes to that folder again.
struct SeparationRecord {
    std::string recording;                    ///< a fingerprint
    std::map<std::string, std::string> stems; ///< each file's fingerprint, by its name
};

/// What a scene's file holds. The calibration that it names is left for whoever needs it to read.
struct SceneFile {
    Scene scene;
    std::optional<Layout> layout{};
    std::filesystem::path calibration{}; ///< empty for none
    std::vector<std::string> notices{}; ///< about how its sounds were read, such as what is missing from them
    std::optional<SeparationRecord> separated{};
};

/// Reads a scene, but leaves its sources without their sounds. Throws `Error`.
SceneFile read_scene_file(const std::filesystem::path& file);

/// Reads a scene and opens its sounds. Throws `Error`.
SceneFile load_scene_file(const std::filesystem::path& file, const Progress& progress = {},
                          const Relocations& relocations = {});

inline Scene load_scene(const std::filesystem::path& file, const Progress& progress = {},
                        const Relocations& relocations = {}) {
    return load_scene_file(file, progress, relocations).scene;
}

/// The JSON that is to be stored as `file`. Every source must have a file.
std::string scene_text(const SceneFile& content, const std::filesystem::path& file);

/// Saves a scene, whole or not at all. Sounds that have no file yet are written to a folder beside it,
/// under new names. A scene that could not be opened again is refused. Returns the scene with those files
/// filled in.
Scene save_scene(SceneFile content, const std::filesystem::path& file, const Progress& progress = {},
                 StemStorage storage = StemStorage::compact);

/// Writes each source, as separated and at its own level, to a float WAV file in `folder`.
/// No existing file is replaced.
void export_stems(const Scene& scene, const std::filesystem::path& folder, const Progress& progress = {});

/// Throws `Error` if `output` is one of the scene's own sound files.
void refuse_to_overwrite(const Scene& scene, const std::filesystem::path& output);

} // namespace acousma
