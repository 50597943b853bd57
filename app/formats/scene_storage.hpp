#pragma once

// A scene with its sounds, from the disk and to it. All of these throw `Error`.

#include "app/formats/scene_file.hpp"
#include "app/formats/stem_files.hpp"
#include "audio/core/error.hpp"
#include "audio/files/read_sound.hpp"

namespace acousma {

/// What the user should know about how something was read, a sentence each.
using Notices = std::vector<std::string>;

/// With the file's tags. It names the file only if that is what opening the file gives.
Asset asset_of(const ReadSound& sound, const std::filesystem::path& file);

/// More than two channels are folded down.
Asset open_asset(const std::filesystem::path& file, Notices& notices, const Progress& progress = {});

// A source that plays all of a file, with all its channels, and is named after it.
Source source_playing(const ReadSound& sound, const std::filesystem::path& file);
Source open_source(const std::filesystem::path& file, Notices& notices, const Progress& progress = {});

struct MissingSound : Error {
    MissingSound(const std::filesystem::path& scene, std::filesystem::path missing)
        : Error(scene, "a source cannot be opened: " + missing.string() + ": no such file"),
          sound(std::move(missing)) {}

    std::filesystem::path sound;
};

/// Where each `MissingSound` has been found.
using Relocations = std::map<std::filesystem::path, std::filesystem::path>;

/// Reads a scene and opens its sounds.
SceneFile load_scene_file(const std::filesystem::path& file, Notices& notices, const Progress& progress = {},
                          const Relocations& relocations = {});

/// The same for a scene that is only to be rendered, which is quicker: see `Asset::unhashed`.
SceneFile load_scene_to_render(const std::filesystem::path& file, Notices& notices,
                               const Progress& progress = {});

/// The files that saves have written for assets.
using StoredAssets = std::map<AssetId, std::filesystem::path>;

/// Gives the scene's assets those files.
void use_stored_files(Scene& scene, const StoredAssets& stored);

/// Saves a scene, whole or not at all. Assets that have no file are written to a folder beside it, under new
/// names, and returned. A scene that could not be opened again is refused.
StoredAssets save_scene(SceneFile content, const std::filesystem::path& file, const Progress& progress = {},
                        StemStorage storage = StemStorage::compact);

/// Throws if `output` is one of the scene's own sound files.
void refuse_to_overwrite(const Scene& scene, const std::filesystem::path& output);

} // namespace acousma
