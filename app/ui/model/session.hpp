#pragma once

#include "analysis/notes/notes.hpp"
#include "app/engine/remote_control.hpp"
#include "app/tasks/piece.hpp"
#include "app/tasks/safety_copy.hpp"
#include "app/ui/model/calibration.hpp"
#include "app/ui/model/overview.hpp"
#include "app/ui/model/partials_study.hpp"
#include "app/ui/model/settings.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// Everything the window shows and does, without the drawing. No call here waits for long work, and
/// work that fails leaves the open scene as it was.
class Session {
public:
    explicit Session(SongModel model);

    Messages messages;
    Settings settings;
    Jobs jobs;
    Transport transport;
    Calibration calibration;
    SafetyCopy safety;

    SourceId selected = 0;
    bool hearing_original = false;
    bool looping = false;
    std::optional<Loop> loop_region; ///< nothing for the whole piece
    bool recording_motion = false;
    std::optional<std::size_t> identified; ///< the loudspeaker that is giving bursts of noise
    bool showing_proposal = false;         ///< the stage has calibration's layout, not the one in use

    /// While there is one, it is what the window shows and the transport plays.
    std::shared_ptr<PartialsStudy> study;

    Piece& piece() noexcept { return *piece_; }
    Scene& scene() noexcept { return piece_->scene(); }
    Source* selected_source() noexcept { return scene().find(selected); }

    std::optional<Layout>& staged_layout() noexcept {
        return showing_proposal ? calibration.proposal : settings.layout;
    }

    /// Takes the measured layout into use, keeping any subwoofers, which calibration does not measure.
    void apply_calibration();

    /// A scene that could not be opened, until the user has been asked where its sound is.
    struct Incomplete {
        std::filesystem::path scene;
        std::filesystem::path missing;
        Relocations found;
    };
    std::optional<Incomplete> incomplete;

    void open(const std::filesystem::path& file, const Relocations& relocations = {});
    /// Opens what `safety` offers.
    void recover();
    void listen_to(const std::string& input_device);
    void add_sources(const std::vector<std::filesystem::path>& files);

    // These wait until the separation is refined, unless the user cancels that.
    void save(const std::filesystem::path& file, const std::function<void()>& then = {});
    void export_mix(const std::filesystem::path& file);
    void export_informed_mix(const std::filesystem::path& file);
    void export_stems(const std::filesystem::path& folder);
    void export_notes(const std::filesystem::path& file);
    bool writing() const { return !waiting_writes_.empty() || jobs.running("write"); }

    /// Whether there is a lead, and it is muted.
    bool karaoke();
    bool can_karaoke();
    /// Mutes the lead, after splitting it off if need be; or brings it back.
    void set_karaoke(bool on);
    /// Those of the selected source; null while they are being found.
    const std::vector<NoteFrame>* selected_notes();

    void begin_study(const Source& source);
    void audition_study(); ///< after a change to what it should play
    void end_study();
    void export_partials(const Partials& partials, const std::filesystem::path& file);

    void choose_hrtf(const std::string& name);

    /// Starts remote control on an address, or stops it.
    void choose_remote(const std::optional<std::string>& address);
    bool remote_controlled() const noexcept { return remote_ != nullptr; }

    /// Runs something quick that may fail, and shows the failure.
    void attempt(const std::function<void()>& action);

    /// Null while it, or the source, is being made.
    std::shared_ptr<const Overview> overview_of(const Source& source) const;

    /// Call once a frame. `gesture` says that the user is in the middle of a change.
    void update(bool gesture);

    /// Whether what is shown may be changing without the user's doing.
    bool changing();

    /// Keeps the settings for the next run.
    void close();

private:
    void replace_piece(Opened opened, const std::filesystem::path& file);
    void keep_overviews_current();
    Programme programme();

    SongModel model_;
    std::unique_ptr<Piece> piece_;
    Scene audition_;
    std::vector<SharedClip> noted_; // the sound that `notes_` is of
    std::optional<std::vector<NoteFrame>> notes_;
    Playback playback_; // the last that could be played
    std::optional<std::string> live_input_;
    std::deque<std::function<void()>> waiting_writes_;
    std::unique_ptr<RemoteControl> remote_;
    std::chrono::steady_clock::time_point last_remote_;
    std::vector<std::vector<SharedClip>> overviewed_;
    std::map<SourceId, std::pair<std::vector<SharedClip>, std::shared_ptr<const Overview>>> overviews_;
};

} // namespace acousma
