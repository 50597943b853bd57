#pragma once

#include "app/scene/scene.hpp"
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

/// Reads a scene and opens its sounds. Throws `Error`.
Scene load_scene(const std::filesystem::path& file, const Progress& progress = {},
                 const Relocations& relocations = {});

/// The JSON of a scene that is to be stored as `file`. Every source must have a file.
std::string scene_text(const Scene& scene, const std::filesystem::path& file);

/// Saves a scene, whole or not at all. Sounds that have no file yet are written to a folder beside it,
/// under new names. Returns the scene with those files filled in.
Scene save_scene(Scene scene, const std::filesystem::path& file, const Progress& progress = {});

/// Writes each source, as separated and at its own level, to a float WAV file in `folder`.
/// No existing file is replaced.
void export_stems(const Scene& scene, const std::filesystem::path& folder, const Progress& progress = {});

/// Throws `Error` if `output` is one of the scene's own sound files.
void refuse_to_overwrite(const Scene& scene, const std::filesystem::path& output);

} // namespace acousma
