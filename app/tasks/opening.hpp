#pragma once

#include "app/formats/informed_file.hpp"
#include "app/formats/scene_storage.hpp"
#include "app/scene/hall.hpp"
#include "app/tasks/draft.hpp"
#include "app/tasks/stem_cache.hpp"
#include "spatial/head/hrtf.hpp"

namespace acousma {

/// The sound tracks of a file that has several.
struct TrackChoice {
    std::vector<SoundTrack> all{};
    std::size_t chosen = 1; ///< counted from 1
};

/// What the user has settled before a file is opened.
struct OpenOptions {
    Relocations relocations{};          ///< for a scene
    std::optional<std::size_t> track{}; ///< for a recording; counted from 1
    StemCache cache{};                  ///< where its stems are looked for, and put once they are final

    // For a recording of more than two channels, or a folder of mono feeds.
    bool folds = false;                      ///< it is folded down and separated, and does not keep its space
    std::optional<ChannelFormat> channels{}; ///< what they are, whatever the file says
    std::optional<Layout> hall{};            ///< the best guess at them, if it has as many
};

struct Opened {
    Scene scene{};
    Hall hall{}; ///< that it was made in
    std::filesystem::path calibration_file{};
    ViewState view{};
    Notices notices{};
    std::optional<Analysis> analysis{}; ///< these two are for a stereo recording, or a mono song
    std::optional<Draft> draft{};
    std::optional<SongBackEnds> back_ends{}; ///< that the draft was made with
    TrackChoice tracks{};
    std::optional<AssetId> song{}; ///< a hash of its sound, unless it is a scene
    bool from_cache = false;
    bool has_own_mix = false; ///< see `MixKeeper`
    Id id = new_id();         ///< as `Programme::song`
};

/// A scene with all that it names. A calibration that cannot be read is a notice, and the rest still opens.
Opened open_scene(const std::filesystem::path& file, const Progress& progress = {},
                  const Relocations& relocations = {});

/// A scene as it was saved, an informed mix as its stems, or a recording split into draft entities. Each can
/// be played at once. A multichannel piece is one source.
Opened open_file(const std::filesystem::path& file, const SongBackEnds& back_ends,
                 const Progress& progress = {}, const OpenOptions& options = {});

/// Waits for the final stems, and puts them in the draft's place.
void finish_separating(Opened& opened, const Progress& progress = {});

/// What the user has settled about a recording.
struct ReadingOptions {
    LocateOptions locate{};
    std::filesystem::path side{};       ///< the side file of an informed mix
    bool blind = false;                 ///< ignore the key that an informed mix carries
    std::optional<std::size_t> track{}; ///< counted from 1; by default the one that a player would choose
};

/// A sound file, as far as it is looked into before being separated. It is informed, or analysed, or mono.
struct ReadRecording {
    Asset sound;
    std::shared_ptr<const InformedSeparator> informed{};
    std::optional<Analysis> analysis{};
    Notices notices{};
    TrackChoice tracks{};
};

ReadRecording read_recording(const std::filesystem::path& file, const ReadingOptions& options,
                             const Progress& progress = {});

/// "" for the default HRTF, "parametric" for none, or else a SOFA file.
std::shared_ptr<const Hrtf> hrtf_named(const std::string& name);

} // namespace acousma
