#include "app/ui/model/session.hpp"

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
      setup(settings, saved_settings_.layout, jobs), transport(messages), live(workspace, transport),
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
        live.end();
        transport.hearing_original = false;
        transport.seek({});
    };
    if (saved_settings_.layout) { // another run may have given its name to another layout since
        hall.adopt(*saved_settings_.layout);
        workspace.project().document.amend();
    }
}

void Session::update(bool gesture) {
    jobs.poll();
    hall.refresh(gesture);
    remote.poll(workspace.project().document, gesture);
    live.update();
    workspace.project().refinement.follow(transport.position());
    workspace.update(gesture);
    editor.refresh();
    partials.update();
    models.update();
    setup.update(hall.layout());

    const Playback& playback = setup.playback();
    transport.update(programme(), {settings.device, playback.channels(), live.input(),
                                   calibrator.needs_device(), playback.channel_roles(), settings.latency});
    calibrator.update(transport.output(), gesture);
    pictures.update(workspace.project(), gesture);
    if (gesture)
        return;
    calibrations.keep(hall.hall().calibration);
    messages.attempt([&] { keep_settings(); });
}

Programme Session::programme() {
    const ViewState& view = editor.view();
    if (partials.is_open())
        return {partials.heard(), setup.playback(),
                view.looping ? std::optional(TimeRange{{}, partials.heard()->duration()}) : std::nullopt};
    Programme wanted{transport.hearing_original ? editor.project().original() : editor.shared_scene(),
                     setup.playback(),
                     {},
                     hall.identified};
    if (view.looping && !editor.scene().is_live())
        wanted.loop = view.marked.value_or(TimeRange{{}, editor.scene().duration()});
    return wanted;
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
    return transport.active() || calibrator.measuring() || calibrator.watch.on || remote.streaming() ||
           transport.output().condition == Output::Condition::connecting;
}

void Session::close() {
    calibrations.keep(workspace.project().document.hall().calibration);
    calibrations.flush();
    keep_settings();
}

} // namespace acousma
