#pragma once

#include "app/formats/scene_file.hpp"
#include "app/tasks/draft.hpp"
#include "spatial/head/hrtf.hpp"

namespace acousma {

struct Opened {
    Scene scene;
    std::vector<std::string> notices{};
    std::optional<Analysis> analysis{}; ///< these two are for a stereo recording
    std::optional<Draft> draft{};
};

/// A scene as it was saved, an informed mix as its stems, or a recording split into draft entities. Each can
/// be played at once.
Opened open_file(const std::filesystem::path& file, const SongModel& model, const Progress& progress = {},
                 const Relocations& relocations = {});

/// What was found wrong between a recording's channels; empty if nothing.
std::string fault_notice(const std::filesystem::path& file, const ChannelCues& fault);

/// Why a mono recording has only one source.
std::string mono_notice(const std::filesystem::path& file);

/// The shipped model if `file` is empty.
SongModel song_model_in(const std::filesystem::path& file);

/// "" for the default HRTF, "parametric" for none, or else a SOFA file.
std::shared_ptr<const Hrtf> hrtf_named(const std::string& name);

} // namespace acousma
