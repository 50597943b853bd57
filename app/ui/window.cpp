#include "app/ui/window.hpp"

#include "app/tasks/shipped_files.hpp"
#include "app/ui/shell/desktop_window.hpp"
#include "app/ui/views/main_view.hpp"

namespace acousma {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

std::string title_of(const Project& project) {
    const std::string name = project.file.filename().string();
    const std::string star = project.document.modified() ? "* " : "";
    return star + (name.empty() ? "Acousma" : name + " - Acousma");
}

/// Decides when the picture is worth drawing again, so that a still window costs next to nothing.
class Pacer {
public:
    /// Tooltips, and what a click set off, take a moment to appear.
    void stir() { busy_until_ = Clock::now() + 700ms; }

    /// For a progress bar. Without a graphics card, smooth drawing would starve the very work that it shows.
    void nudge() { creeping_until_ = Clock::now() + 700ms; }

    double seconds_to_wait() const {
        const auto now = Clock::now();
        return now < busy_until_ ? 0.004 : now < creeping_until_ ? 0.02 : 0.1;
    }

    bool frame_is_due() {
        const auto now = Clock::now();
        if (now - drawn_ < (now < busy_until_ ? 14ms : now < creeping_until_ ? 120ms : 2000ms))
            return false;
        drawn_ = now;
        return true;
    }

private:
    Clock::time_point busy_until_;
    Clock::time_point creeping_until_;
    Clock::time_point drawn_;
};

} // namespace

void run_window(const WindowOptions& options, const std::function<bool()>& should_stop) {
    const SongBackEnds back_ends = back_ends_for(options.model);
    DesktopWindow window;
    Session session(back_ends, options.model);
    if (options.osc)
        session.remote.listen(options.osc);
    FileCommands files(session);
    Dialogs dialogs(session, files);
    Commands commands(session, files, dialogs);
    MainView view(session, commands, files, dialogs);
    files.open(options.file.empty() ? demo_file() : options.file);

    Pacer pacer;
    while (!files.finished() && !should_stop()) {
        const DesktopWindow::Events events = window.wait(
            session.remote.listening() || session.remote.midi_port() ? 0.004 : pacer.seconds_to_wait());
        for (const Command command : events.commands)
            commands.press(command);
        if (!events.dropped.empty())
            files.drop(events.dropped);
        if (events.close_requested)
            commands.perform(Command::quit);
        if (files.dialog().poll() || events.touched || session.changing())
            pacer.stir();
        if (!session.jobs.all().empty())
            pacer.nudge();

        const bool drawing = pacer.frame_is_due();
        if (drawing) {
            window.set_title(title_of(session.workspace.project()));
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
