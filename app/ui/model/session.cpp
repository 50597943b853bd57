#include "app/ui/model/session.hpp"

#include "app/tasks/assets.hpp"

#include <utility>

namespace acousma {
namespace {

Settings settings_or_defaults(Messages& messages) {
    try {
        return Settings::load();
    } catch (const Error& error) {
        messages.fail(error.what());
        return {};
    }
}

} // namespace

Session::Session(SongBackEnds back_ends, ModelChoice model)
    : settings(settings_or_defaults(messages)),
      jobs([this](const std::string& message) { messages.fail(message); }), transport(messages),
      workspace(jobs, messages, std::move(back_ends), settings.layout), shelf(Settings::layouts_folder()),
      models(std::move(model), settings, workspace, jobs), calibrator(workspace, jobs, messages),
      pictures(jobs), desk(jobs, transport) {
    workspace.on_file_used = [this](const std::filesystem::path& file) {
        if (file != demo_file())
            settings.remember(file);
    };
    workspace.on_replaced = [this] {
        desk.end();
        models.offering = false;
        remote.stop_gliding();
        shelf.expect_newcomer();
        live_input_.reset();
        loop_region.reset();
        hearing_original = false;
        transport.seek({});
    };
    workspace.on_layout_passed_over = [this](const Layout& layout) { attempt([&] { shelf.add(layout); }); };
    workspace.before_dropping = [this](const std::function<void()>& go_on) { desk.unless_edited(go_on); };
    choose_hrtf(settings.hrtf);
}

void Session::move_staged_speaker(const Speaker& speaker, const Position& to) {
    if (showing_proposal)
        calibrator.session().moved[speaker.channel] = to;
    else if (std::optional<Layout>& in_use = layout())
        std::ranges::find(in_use->speakers, speaker)->position = to;
}

void Session::use_new_layout(Layout made) {
    layout() = std::move(made);
    shelf.expect_newcomer();
}

void Session::listen_to(const std::string& input_device) {
    tried_input_ = input_device;
    input_is_open_ = false;
}

/// The piece gives way only to an input that has opened. If that is refused, the output is reopened without
/// it.
void Session::take_up_input() {
    using Condition = Output::Condition;
    if (!tried_input_ || !transport.has_answer_for(tried_input_))
        return;
    if (transport.output().condition == Condition::running && !std::exchange(input_is_open_, true))
        workspace.replace({}, "Live input", [this, device = *tried_input_] {
            live_input_ = device;
            transport.play(true);
        });
    else if (!workspace.question && !desk.question)
        tried_input_.reset();
}

void Session::choose_hrtf(const std::string& name) {
    loading_head_ = jobs.start("Loading the head", [this, name](const Progress&) {
        return [this, name, hrtf = hrtf_named(name)] {
            settings.hrtf = name;
            playback_.hrtf = hrtf;
        };
    });
}

void Session::attempt(const std::function<void()>& action) {
    try {
        action();
    } catch (const std::exception& error) {
        messages.fail(error.what());
    }
}

void Session::update(bool gesture) {
    jobs.poll();
    remote.poll(piece().document(), gesture);
    take_up_input();
    if (const LiveInput* live = transport.live(); live != nullptr && live_input_)
        piece().document().rewrite([&](Scene& version) { live->follow(version); });
    if (!gesture)
        attempt([&] { shelf.follow(layout()); });
    piece().follow(transport.position());
    workspace.update(gesture);
    attempt([&] { models.update(); });
    pictures.update(piece().pictured());
    const Programme wanted = programme();
    transport.update(wanted,
                     {settings.device, playback_.channels(), tried_input_ ? tried_input_ : live_input_,
                      calibrator.needs_device(), playback_.channel_roles(), settings.latency});
    calibrator.update(transport.output(), gesture);
}

bool Session::changing() const {
    return transport.active() || calibrator.measuring() || calibrator.watch.on || remote.streaming() ||
           transport.output().condition == Output::Condition::connecting;
}

void Session::close() {
    settings.layout = playback_.layout;
    settings.save();
}

Programme Session::programme() {
    if (const std::optional<Layout>& chosen = layout(); !chosen || !chosen->fault())
        playback_.layout = chosen;
    playback_.law = settings.law;
    playback_.preview = settings.preview;
    if (desk.study)
        return {desk.heard(), playback_,
                looping ? std::optional(Loop{{}, desk.study->partials().length}) : std::nullopt};
    Programme wanted{hearing_original ? piece().original() : scene(), playback_, {}, identified};
    if (looping && !live_input_)
        wanted.loop = loop_region.value_or(Loop{{}, scene().duration()});
    return wanted;
}

} // namespace acousma
