#pragma once

#include "app/tasks/calibration_store.hpp"
#include "app/ui/model/calibrator.hpp"
#include "app/ui/model/hall_editor.hpp"
#include "app/ui/model/live_switch.hpp"
#include "app/ui/model/model_shelf.hpp"
#include "app/ui/model/partial_editor.hpp"
#include "app/ui/model/performance.hpp"
#include "app/ui/model/pictures.hpp"
#include "app/ui/model/playback_setup.hpp"
#include "app/ui/model/queue_keeper.hpp"
#include "app/ui/model/remote.hpp"
#include "app/ui/model/song_details.hpp"
#include "app/ui/model/take_recorder.hpp"

namespace acousma {

/// The four ways of looking at one project.
enum class View { listen, practise, compose, hall };

/// Makes the parts behind the window, and updates them in order. It draws nothing, and no call waits for long
/// work. A view is given only the parts that it needs.
class Session {
public:
    /// `back_ends` are those of `model`.
    explicit Session(SongBackEnds back_ends, ModelChoice model = {});

    View view = View::listen;
    Messages messages;

private:
    SettingsFile saved_settings_;

public:
    Settings settings;
    Jobs jobs;
    LayoutShelf shelf;
    CalibrationStore calibrations;
    Workspace workspace;
    SceneEditor editor;
    HallEditor hall;
    PlaybackSetup setup;
    Transport transport;
    MixKeeper mixes;
    QueuePlayer player;
    QueueKeeper queue_keeper;
    SongDetails details;
    LiveSwitch live;
    TakeRecorder recorder;
    Performance performance;
    PartialEditor partials;
    ModelShelf models;
    Calibrator calibrator;
    Pictures pictures;
    Remote remote;

    /// Call once a frame. `gesture` says that the user is in the middle of a change.
    void update(bool gesture);

    /// Whether what is shown may be changing without the user's doing.
    bool changing() const;

    /// Keeps the settings and the hall for the next run. Throws `Error`.
    void close();

private:
    Programme programme();
    Output::Request request() const;
    Shared<Scene> with_replay_gain(const Shared<Scene>& scene) const;
    void keep_settings();
};

} // namespace acousma
