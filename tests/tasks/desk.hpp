#pragma once

#include "app/formats/calibration_file.hpp"
#include "app/scene/entities.hpp"
#include "app/tasks/workspace.hpp"
#include "audio/files/spool.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/files.hpp"
#include "tests/support/scenes.hpp"

#include <csignal>

#include <sys/resource.h>

namespace acousma::test {

/// A workspace as the window runs it. Letting go of it is a crash.
struct Desk {
    Messages messages;
    Jobs jobs{[this](const std::string& message) { messages.fail(message); }};
    LayoutShelf shelf{xdg_folder("XDG_STATE_HOME", "") / "layouts"};
    Workspace workspace{jobs, messages, shelf, SongBackEnds(), {}, std::chrono::milliseconds(1)};

    Document& document() { return workspace.project().document; }

    void frame() {
        jobs.poll();
        workspace.update(false);
    }

    void run_until(const std::function<bool()>& done) {
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
        for (frame(); !done(); frame()) {
            if (std::chrono::steady_clock::now() > deadline)
                FAIL("the workspace never got there");
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }

    void settle() {
        run_until([&] {
            return !workspace.opening() && !workspace.writer.queue.busy() &&
                   workspace.project().is_final(document().scene());
        });
    }
};

struct StateFolder : Scratch {
    StateFolder() { setenv("XDG_STATE_HOME", (*this / "state").c_str(), 1); }
};

/// While one lasts, no file can grow past `room` bytes.
class FullDisk {
public:
    explicit FullDisk(rlim_t room = 0) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
        getrlimit(RLIMIT_FSIZE, &usual_);
        const rlimit little{room, usual_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &little);
    }
    FullDisk(const FullDisk&) = delete;
    FullDisk& operator=(const FullDisk&) = delete;
    ~FullDisk() {
        setrlimit(RLIMIT_FSIZE, &usual_);
        static_cast<void>(std::signal(SIGXFSZ, handler_));
    }

private:
    void (*handler_)(int);
    rlimit usual_{};
};

inline Source entity_of_noise(double origin, unsigned seed, std::size_t frames = 300) {
    Source entity = entity_at({origin}, Recording::panned);
    entity.play(Asset(clip_in_memory(noise(2, frames, seed), rate)));
    return entity;
}

inline CalibrationSession calibration_dated(const std::string& date) {
    CalibrationSession session{.date = date};
    session.add({{2, rate}, {1, 2}, false, rate, noise(2, 100)}, true);
    return session;
}

/// As version 1 saved a scene with a layout and a calibration.
inline void save_with_hall(const Scene& scene, const Hall& hall, const std::filesystem::path& file) {
    const auto calibration = file.parent_path() / (file.stem().string() + "-calibration.json");
    save_calibration(hall.calibration, nullptr, calibration);
    save_scene({scene, hall.layout, calibration}, file);
}

inline Layout hall_named(const std::string& name) {
    return {name, {{.channel = 1, .position = {{40}, {20}, {3}}}, {.channel = 2, .position = {{-40}}}}, 60};
}

} // namespace acousma::test
