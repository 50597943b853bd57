#include "app/ui/model/session.hpp"

#include "app/scene/karaoke.hpp"
#include "app/tasks/shipped_files.hpp"
#include "audio/files/spool.hpp"

namespace acousma {
namespace {

SettingsFile settings_or_defaults(Messages& messages) {
    SettingsFile file;
    messages.attempt([&] { file = load_settings(); });
    return file;
}

} // namespace

Session::Session(SongBackEnds back_ends, ModelChoice model)
    : saved_settings_(settings_or_defaults(messages)), settings(saved_settings_.settings),
      jobs([this](const std::string& message) { messages.fail(message); }), shelf(Settings::layouts_folder()),
      calibrations(xdg_folder("XDG_DATA_HOME", ".local/share") / "hall", jobs, messages),
      workspace(jobs, messages, shelf, std::move(back_ends), {saved_settings_.layout, calibrations.kept()}),
      editor(workspace, messages), hall(workspace, shelf, messages),
      setup(settings, saved_settings_.layout, jobs), transport(messages), mixes(messages),
      player(workspace, transport, mixes, settings, jobs, messages),
      queue_keeper(player, transport, messages), details(jobs), live(workspace, transport, jobs),
      recorder(workspace, transport, jobs, messages), performance(workspace, transport, jobs, messages),
      partials(editor, transport, jobs), models(std::move(model), settings, workspace, jobs),
      calibrator(workspace, jobs, messages), pictures(jobs) {
    workspace.on_opened = workspace.writer.on_saved = [this](const std::filesystem::path& file) {
        if (file != demo_file())
            settings.remember(file);
    };
    workspace.on_replaced = [this] {
        partials.close();
        models.offering = false;
        remote.stop_gliding();
        remote.rewind_cues();
        live.end();
        const Project& project = workspace.project();
        if (transport.song() == project.id) // it has followed the last song, and is playing already
            return;
        transport.hearing_original = false;
        transport.seek({});
        if (view == View::listen && is_scene_file(project.file) && !has_lead(project.scene()))
            view = View::compose;
    };
    remote.use_midi(settings.midi_port);
    if (saved_settings_.layout) { // another run may have given its name to another layout since
        hall.adopt(*saved_settings_.layout);
        workspace.project().document.amend();
    }
}

void Session::update(bool gesture) {
    jobs.poll();
    hall.refresh(gesture);
    remote.poll(workspace.project().document,
                {transport.position(), rim_of(setup.playback()), settings.osc_distance_in_metres}, gesture);
    live.update();
    workspace.project().refinement.follow(transport.position());
    workspace.project().shows_music = view == View::practise;
    mixes.update(workspace.project());
    workspace.update(gesture);
    editor.refresh();
    partials.update();
    models.update();
    setup.update(hall.layout());

    Programme wanted = programme();
    wanted.hall_gain = hall.muted ? 0 : amplitude(settings.hall_gain);
    transport.update(wanted, request());
    recorder.update();
    performance.update();
    if (!recorder.busy() &&
        !performance.busy()) // or the next song could come before the take has joined this one
        player.update(models.is_loading());
    editor.refresh();
    details.update(workspace.project());
    queue_keeper.update();
    calibrator.master = {settings.hall_gain, hall.muted};
    calibrator.update(transport.output(), gesture);
    pictures.update(workspace.project(), gesture);
    if (gesture)
        return;
    calibrations.keep(hall.hall().calibration);
    messages.attempt([&] { keep_settings(); });
}

/// A live input comes before a take, and that before the scene's inputs.
Output::Request Session::request() const {
    const Playback& playback = setup.playback();
    Output::Request wanted{.device = settings.device,
                           .channels = playback.channels(),
                           .released = calibrator.needs_device(),
                           .roles = playback.channel_roles(),
                           .latency = settings.latency};
    if (live.input()) {
        wanted.input = live.input();
        wanted.live_parts = live.by_direction ? nullptr : workspace.back_ends().network;
    } else if (recorder.input()) {
        wanted.input = recorder.input();
        wanted.for_take = true;
    } else if (performance.inputs() > 0) {
        wanted.input = performance.input_device;
        wanted.inputs = performance.inputs();
    }
    return wanted;
}

Programme Session::programme() {
    const ViewState& shown = editor.view();
    if (partials.is_open())
        return {partials.heard(),
                setup.playback(),
                shown.looping ? std::optional(TimeRange{{}, partials.heard()->duration()}) : std::nullopt,
                {},
                editor.project().id};
    Programme wanted{transport.hearing_original ? editor.project().original() : editor.shared_scene(),
                     setup.playback(),
                     {},
                     hall.identified,
                     editor.project().id,
                     recorder.busy() || performance.busy() ? std::nullopt : player.next_song(),
                     shown.drill};
    if (editor.project().is_song())
        wanted.scene = with_replay_gain(wanted.scene);
    if (wanted.next)
        wanted.next->scene = with_replay_gain(transport.hearing_original ? original_of(*wanted.next->scene)
                                                                         : wanted.next->scene);
    wanted.follows_transport = performance.follows_transport && transport.output().on_jack;
    if (shown.looping && (shown.marked ? !editor.scene().is_live() : editor.scene().duration() > Seconds{0}))
        wanted.loop = shown.marked.value_or(TimeRange{{}, editor.scene().duration()});
    return wanted;
}

Shared<Scene> Session::with_replay_gain(const Shared<Scene>& scene) const {
    Shared<Scene> levelled = scene;
    if (const Decibels gain = replay_gain(scene->tags, settings.replay_gain); gain != Decibels())
        levelled.edit([&](Scene& louder) { louder.gain = louder.gain + gain; });
    return levelled;
}

/// A failure is reported once for each change.
void Session::keep_settings() {
    const std::optional<Layout>& layout = setup.playback().layout;
    if (settings == saved_settings_.settings && layout == saved_settings_.layout)
        return;
    saved_settings_ = {settings, layout};
    save_settings(settings, layout);
}

bool Session::changing() const {
    return transport.active() || recorder.busy() || performance.busy() || hall.walk ||
           calibrator.measuring() || calibrator.watch.on || remote.streaming() ||
           transport.output().condition == Output::Condition::connecting;
}

void Session::close() {
    recorder.stop();
    mixes.update(workspace.project());
    mixes.flush();
    queue_keeper.update(true);
    calibrations.keep(workspace.project().document.hall().calibration);
    calibrations.flush();
    keep_settings();
}

} // namespace acousma
