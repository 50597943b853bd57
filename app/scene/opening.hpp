#pragma once

#include "analysis/localisation/locate.hpp"
#include "app/scene/scene.hpp"
#include "app/scene/scene_file.hpp"
#include "spatial/head/hrtf.hpp"

namespace acousma {

/// A stereo recording, and what has been found in it.
struct Analysis {
    SharedClip recording;
    std::shared_ptr<const Survey> survey;
    Localisation found;
};

Analysis analyse(SharedClip recording, const LocateOptions& options, const Progress& progress = {});

/// One entity for each direction found, separated by the `live` method as it is read.
std::vector<Source> draft_entities(const Analysis& analysis);

struct Opened {
    Scene scene;
    std::optional<Analysis> drafted; ///< if the entities are drafts, what they were made from
    std::vector<std::string> notices;
};

/// A scene as it was saved, an informed mix as its stems, or a recording split into draft entities. Each can
/// be played at once.
Opened open_file(const std::filesystem::path& file, const Progress& progress = {},
                 const Relocations& relocations = {});

/// Why a mono recording has only one source.
std::string mono_notice(const std::filesystem::path& file);

/// "" for the default HRTF, "parametric" for none, or else a SOFA file.
std::shared_ptr<const Hrtf> hrtf_named(const std::string& name);

} // namespace acousma
