#include "app/ui/window.hpp"

#include "app/tasks/shipped_files.hpp"
#include "app/ui/model/desktop_remote.hpp"
#include "app/ui/shell/desktop_window.hpp"
#include "app/ui/views/main_view.hpp"

namespace acousma {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

std::string window_title(const Project& project) {
    const std::string name = project.file.filename().string();
    const std::string star = project.document.modified() ? "* " : "";
    return star + (name.empty() ? "Acousma" : name + " - Acousma");
}

/// Decides when the picture is worth drawing again, so that a still window costs next to nothing.
class Pacer {
public:
    /// Tooltips, and what a click set off, take a moment to appear.
    void stir() { busy_until_ = Clock::now() + 700ms; }

    /// For what changes by itself. Without a graphics card, smooth drawing would starve the very work that it
    /// shows.
    void nudge(std::chrono::milliseconds between_frames) {
        creeping_until_ = Clock::now() + 700ms;
        creep_ = between_frames;
    }

    double seconds_to_wait() const {
        const auto now = Clock::now();
        return now < busy_until_ ? 0.004 : now < creeping_until_ ? 0.02 : 0.1;
    }

    bool frame_is_due() {
        const auto now = Clock::now();
        if (now - drawn_ < (now < busy_until_ ? 14ms : now < creeping_until_ ? creep_ : 2000ms))
            return false;
        drawn_ = now;
        return true;
    }

private:
    Clock::time_point busy_until_;
    Clock::time_point creeping_until_;
    std::chrono::milliseconds creep_{};
    Clock::time_point drawn_;
};

/// Null on a desktop without a bus.
std::unique_ptr<Mpris> join_bus() {
    try {
        return std::make_unique<Mpris>();
    } catch (const Error&) {
        return nullptr;
    }
}

bool handed_over(Mpris* bus, const WindowOptions& options) {
    if (bus == nullptr || bus->is_first() || options.new_window || options.osc || options.inputs > 0 ||
        !options.model.model.empty())
        return false;
    for (std::error_code ignored; const std::filesystem::path& file : options.files)
        if (!exists(file, ignored))
            require_readable(file);
    return bus->hand_over(options.files);
}

/// Only the first window takes up the last queue.
void open_at_start(const WindowOptions& options, bool is_first, Session& session, FileCommands& files) {
    const bool resumed =
        is_first && session.queue_keeper.restore(options.files.empty() && options.inputs == 0);
    session.performance.open_inputs_of_next(options.inputs);
    if (options.inputs > 0)
        session.view = View::hall;
    if (!options.files.empty())
        files.open(options.files);
    else if (options.inputs > 0)
        session.workspace.replace({}, "");
    else if (!resumed)
        files.open_demo();
}

void act_on(const DesktopWindow::Events& events, Commands& commands, FileCommands& files) {
    for (const Command command : events.commands)
        commands.press(command);
    if (!events.dropped.empty())
        files.drop(events.dropped);
    if (events.close_requested)
        commands.perform(Command::quit);
}

} // namespace

void run_window(const WindowOptions& options, const std::function<bool()>& should_stop) {
    std::unique_ptr<Mpris> joined = join_bus();
    if (handed_over(joined.get(), options))
        return;
    const SongBackEnds back_ends = back_ends_for(options.model);
    DesktopWindow window;
    const std::unique_ptr<Mpris> bus = std::move(joined); // its thread must end before the window does
    Session session(back_ends, options.model);
    if (options.osc)
        session.remote.listen(options.osc);
    FileCommands files(session);
    Dialogs dialogs(session, files);
    Commands commands(session, files, dialogs);
    MainView view(session, commands, files, dialogs);
    open_at_start(options, bus ? bus->is_first() : !options.new_window, session, files);
    if (bus) {
        Mpris::Actions actions = media_actions(session);
        actions.open = [&](const auto& handed) { files.open(handed); };
        actions.raise = [&] { window.raise(); };
        actions.quit = [&] { files.quit(); };
        bus->serve(actions, DesktopWindow::wake);
    }

    Pacer pacer;
    while (!files.finished() && !should_stop()) {
        const DesktopWindow::Events events =
            window.wait(session.remote.is_on() ? 0.004 : pacer.seconds_to_wait());
        act_on(events, commands, files);
        const bool asked = bus && bus->update(media_state(session), session.transport.position());
        session.player.held = dialogs.is_about_the_project();
        if (files.dialog().poll() || asked || events.touched ||
            (session.changing() && window.has_graphics_card()))
            pacer.stir();
        if (const bool works = !session.jobs.all().empty(); works || session.changing())
            pacer.nudge(works ? 160ms : 50ms);

        const bool drawing = pacer.frame_is_due();
        if (drawing) {
            window.set_title(window_title(session.workspace.project()));
            window.begin_frame();
            view.draw();
        }
        session.update(ImGui::IsAnyItemActive()); // before the picture is shown, which waits for the screen
        if (drawing)
            window.end_frame();
    }
    if (files.finished()) // and not stopped from outside, with no chance to ask
        session.workspace.safety.discard();
    else
        session.workspace.safety.flush(session.workspace.project());
    session.close();
}

} // namespace acousma
