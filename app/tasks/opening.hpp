#pragma once

#include "app/formats/informed_file.hpp"
#include "app/formats/scene_file.hpp"
#include "app/tasks/draft.hpp"
#include "spatial/head/hrtf.hpp"

namespace acousma {

struct Opened {
    Work work{};
    std::vector<std::string> notices{};
    std::optional<Analysis> analysis{}; ///< these two are for a stereo recording, or a mono song
    std::optional<Draft> draft{};
    std::optional<SongBackEnds> back_ends{}; ///< that the draft was made with
    bool brings_hall = false;                ///< its layout replaces even one of the user's own
};

/// A scene as it was saved, an informed mix as its stems, or a recording split into draft entities. Each can
/// be played at once.
Opened open_file(const std::filesystem::path& file, const SongBackEnds& back_ends,
                 const Progress& progress = {}, const Relocations& relocations = {});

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

/// "" for the default HRTF, "parametric" for none, or else a SOFA file.
std::shared_ptr<const Hrtf> hrtf_named(const std::string& name);

} // namespace acousma
