#pragma once

#include "app/formats/settings.hpp"
#include "app/tasks/layout_shelf.hpp"
#include "app/ui/model/calibrator.hpp"
#include "app/ui/model/model_shelf.hpp"
#include "app/ui/model/pictures.hpp"
#include "app/ui/model/remote.hpp"
#include "app/ui/model/selection.hpp"
#include "app/ui/model/study_desk.hpp"

namespace acousma {

/// The parts behind the window, and what they play together. It draws nothing, and no call waits for long
/// work.
class Session {
public:
    /// `back_ends` are those of `model`.
    explicit Session(SongBackEnds back_ends, ModelChoice model = {});

    Messages messages;
    Settings settings;
    Jobs jobs;
    Transport transport;
    Workspace workspace;
    LayoutShelf shelf;
    ModelShelf models;
    Calibrator calibrator;
    Pictures pictures;
    StudyDesk desk;
    Remote remote;

    Selection selection;
    bool hearing_original = false;
    bool looping = false;
    std::optional<Loop> loop_region; ///< nothing for the whole piece
    bool recording_motion = false;
    std::optional<std::size_t> identified; ///< the loudspeaker that is giving bursts of noise
    bool showing_proposal = false;         ///< the stage has calibration's layout, not the one in use

    Piece& piece() noexcept { return workspace.piece(); }
    Scene& scene() noexcept { return workspace.work().scene; }
    std::optional<Layout>& layout() noexcept { return workspace.work().layout; }
    Source* selected_source() noexcept { return scene().find(selection.last()); }

    /// The playhead, in the scene's time before any stretch.
    Seconds scene_time() noexcept { return transport.position() * (1 / scene().stretch); }

    /// The last that could be played.
    const Playback& playback() const noexcept { return playback_; }

    std::optional<Layout> staged_layout() { return showing_proposal ? calibrator.proposal() : layout(); }
    void move_staged_speaker(const Speaker& speaker, const Position& to);

    /// One that was imported or measured.
    void use_new_layout(Layout made);

    void listen_to(const std::string& input_device);
    void choose_hrtf(const std::string& name);

    /// Runs something quick that may fail, and shows the failure.
    void attempt(const std::function<void()>& action);

    /// Call once a frame. `gesture` says that the user is in the middle of a change.
    void update(bool gesture);

    /// Whether what is shown may be changing without the user's doing.
    bool changing() const;

    /// Keeps the settings for the next run.
    void close();

private:
    Programme programme();
    void take_up_input();

    Playback playback_;
    std::optional<std::string> live_input_;
    std::optional<std::string> tried_input_;
    bool input_is_open_ = false;
    Job loading_head_;
};

} // namespace acousma
