#pragma once

#include "app/tasks/finding_music.hpp"
#include "app/tasks/importer.hpp"
#include "app/tasks/opening.hpp"
#include "app/tasks/performance_pass.hpp"
#include "app/tasks/request_runner.hpp"

namespace acousma {

/// What the saves of a project have put on the disk. Only the write whose turn it is may touch it.
struct SaveRecord {
    std::string fingerprint; ///< of the scene's file, as it was opened or saved
    StoredAssets assets;
};

/// An open document, with the file that it came from and the workers that add to it and finish its stems. It
/// only holds them together.
class Project {
public:
    Project(const Opened& opened, Hall hall, std::filesystem::path opened_from, SongBackEnds back_ends,
            Jobs& jobs, Messages& messages);

    Id id;                       ///< as `Programme::song`
    std::optional<AssetId> song; ///< as `Opened::song`
    bool opened_from_cache;
    bool opened_with_own_mix;
    std::filesystem::path file;             ///< what it was opened from, or last saved as
    std::filesystem::path calibration_file; ///< that the scene names; empty for none
    TrackChoice tracks;                     ///< of the recording that it was opened from
    std::shared_ptr<SaveRecord> saved = std::make_shared<SaveRecord>();

    Document document;
    ViewState view;
    StemRefinement refinement;
    Importer importer;
    bool shows_music = false; ///< its beats and key are looked for, even if its rhythm does not need them

    std::optional<PerformancePass> pass; ///< that is being recorded; the scene gets it when it ends

    const Scene& scene() const noexcept { return document.scene(); }

    /// Whether it is a recording or its stems, and has not been saved as a scene.
    bool is_song() const { return song && !is_scene_file(file); }

    /// Null until there is one, and always for a scene without entities.
    const Analysis* analysis() const noexcept { return analysis_.analysis(); }

    /// The recording as it was made, to compare with, at the scene's speed and in its key.
    Scene original() const;

    /// Whether a scene of this project has its final stems, and no request left.
    bool is_final(const Scene& version) const {
        return version.requests.empty() && refinement.awaited_by(version) == nullptr;
    }

    /// Says what the channels of a source are, where its file did not. That is no edit.
    void settle_channels(SourceId source, const ChannelFormat& format);

    /// For what is split from now on, and for its song if that is still as it was separated.
    void use(const SongBackEnds& back_ends);

    /// Call after `Jobs::poll`.
    void update();

private:
    SongBackEnds back_ends_;
    AnalysisKeeper analysis_;
    RequestRunner requests_;
    MusicFinder music_;
    SourceId original_id_ = new_id();
};

} // namespace acousma
