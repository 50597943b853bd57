// Times the window's own work for a frame, with 64 moving sources and an hour on the timeline. It leaves out
// the graphics card's. It needs a display, and reads the user's settings: xvfb-run build/frame_time

#include "app/ui/shell/desktop_window.hpp"
#include "app/ui/views/main_view.hpp"

#include <fmt/format.h>

int main() {
    using namespace acousma;
    using Clock = std::chrono::steady_clock;
    DesktopWindow window;
    Session session{SongBackEnds()};
    FileCommands files(session);
    Dialogs dialogs(session, files);
    Commands commands(session, files, dialogs);
    MainView view(session, commands, files, dialogs);
    Buffer sound(1, 600'000);
    for (std::size_t i = 0; i < sound.frames(); ++i)
        sound[0][i] = static_cast<float>(0.01 * std::sin(0.3 * static_cast<double>(i)) *
                                         std::sin(1e-4 * static_cast<double>(i)));
    const Asset asset(clip_in_memory(std::move(sound), 8000));
    Opened opened{.hall = {preset_layout("ring16")}};
    for (int s = 0; s < 64; ++s) {
        Source& source =
            opened.scene.sources.emplace_back(source_playing(fmt::format("Source {}", s), asset));
        source.regions = Regions{{asset, {56.0 * s}}};
        Path path;
        Curve gains;
        for (int key = 0; key < 100; ++key) {
            path.push_back({{36.0 * key}, {{5.0 * s + 20 * key}, {0}, {1 + 0.03 * s}}});
            gains.push_back({{36.0 * key}, -1.0 * (key % 7)});
        }
        source.automation = {.path = path, .curves = {gains}};
    }
    session.workspace.replace(opened, "");
    for (const char* name : {"Waveform", "Lanes"}) {
        session.transport.play(true);
        std::vector<double> milliseconds;
        while (milliseconds.size() < 200) {
            window.wait(0.001);
            window.begin_frame();
            const auto start = Clock::now();
            view.draw();
            session.update(false);
            if (session.jobs.all().empty())
                milliseconds.push_back(
                    std::chrono::duration<double, std::milli>(Clock::now() - start).count());
            window.end_frame();
        }
        std::ranges::sort(milliseconds);
        fmt::print("{}: median {:.2f} ms, 99% within {:.2f} ms\n", name, milliseconds[100],
                   milliseconds[197]);
        session.view = View::compose;
    }
}
