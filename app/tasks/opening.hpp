#pragma once

#include "app/formats/informed_file.hpp"
#include "app/formats/scene_file.hpp"
#include "app/tasks/draft.hpp"
#include "spatial/head/hrtf.hpp"

namespace acousma {

struct Opened {
    Work work{};
    std::vector<std::string> notices{};
    std::optional<Analysis> analysis{}; ///< these two are for a stereo recording
    std::optional<Draft> draft{};
};

/// A scene as it was saved, an informed mix as its stems, or a recording split into draft entities. Each can
/// be played at once.
Opened open_file(const std::filesystem::path& file, const SongModel& model, const Progress& progress = {},
                 const Relocations& relocations = {});

/// What the user has settled about a recording.
struct ReadingOptions {
    LocateOptions locate{};
    std::filesystem::path side{}; ///< the side file of an informed mix
    bool blind = false;           ///< ignore the key that an informed mix carries
};

/// A sound file, as far as it is looked into before being separated. It is informed, or analysed, or mono.
struct ReadRecording {
    OpenedSound sound;
    std::shared_ptr<const InformedSeparator> informed{};
    std::optional<Analysis> analysis{};
    std::vector<std::string> notices{};
};

ReadRecording read_recording(const std::filesystem::path& file, const ReadingOptions& options,
                             const Progress& progress = {});

/// The shipped model if `file` is empty.
SongModel song_model_in(const std::filesystem::path& file);

/// "" for the default HRTF, "parametric" for none, or else a SOFA file.
std::shared_ptr<const Hrtf> hrtf_named(const std::string& name);

} // namespace acousma
