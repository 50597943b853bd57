#include "app/cli/options.hpp"
#include "app/cli/terminal.hpp"
#include "app/scene/scene.hpp"
#include "app/tasks/routed_program.hpp"
#include "app/ui/window.hpp"

#include <malloc.h>

namespace acousma {
namespace {

enum ExitStatus { done = 0, job_failed = 1, wrong_usage = 2 };

int run(int argc, char** argv) {
    CLI::App app("Finds the sources in a stereo recording, and lets you move them while it plays.",
                 "acousma");
    app.set_version_flag("--version", "acousma " ACOUSMA_VERSION);
    WindowOptions window;
    const CLI::Option* file_option =
        app.add_option("FILE", window.files, "For the window: a scene; or songs, albums and M3U playlists");
    app.add_flag("--new-window", window.new_window,
                 "Open another window, instead of handing the files to a running one");
    add_model(app, window.model);
    app.add_option(
        "--osc", window.osc,
        "The window takes ADM-OSC and SpatGRIS's messages on this PORT of loopback, or ADDRESS:PORT");
    add_number(app, "--inputs", window.inputs, std::size_t{1}, most_inputs,
               "The window plays so many inputs as sources");
    app.require_subcommand(0, 1);
    add_scene_commands(app);
    add_models_command(app);
    add_calibrate(app);
    add_sinusoid_commands(app);
    add_editing_commands(app);
    std::string routed;
    app.add_subcommand(route_command)
        ->group("")
        ->callback([&] { keep_route(routed); })
        ->add_option("PROGRAM", routed)
        ->required();
    app.footer("Example:\n  acousma song.mp3");
    app.parse_complete_callback([&] {
        if (file_option->count() > 0 && !app.get_subcommands().empty())
            throw CLI::ExtrasError({window.files.front().string()});
        for (const char* name : {"--model", "--precision", "--osc", "--inputs", "--new-window"})
            if (app.count(name) > 0 && !app.get_subcommands().empty())
                throw CLI::ValidationError(name, "it goes after the command");
    });
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? done : wrong_usage;
    }
    if (app.get_subcommands().empty()) {
        allow_time_to_stop();
        run_window(window, interrupted);
    }
    return done;
}

} // namespace
} // namespace acousma

int main(int argc, char** argv) {
#ifdef __GLIBC__
    // Blocks of a few megabytes come and go all the time. Left to itself, the C library returns each to
    // the system and takes it back a page at a time, which costs as much as separating it.
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
    mallopt(M_ARENA_MAX, 2);
#endif
    int status = acousma::job_failed;
    try {
        acousma::catch_interrupts();
        const int outcome = acousma::run(argc, argv);
        acousma::flush_standard_output();
        status = outcome;
    } catch (const std::exception& error) {
        acousma::tell(error.what());
    }
    acousma::end_if_interrupted();
    return status;
}
