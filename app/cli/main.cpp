// The command line: every command's options, and the exit status. The work is in commands.hpp.

#include "app/cli/calibrate.hpp"
#include "app/cli/commands.hpp"
#include "app/cli/terminal.hpp"
#include "app/engine/remote_control.hpp"
#include "app/ui/window.hpp"
#include "audio/core/parallel.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <malloc.h>

namespace acousma {
namespace {

enum ExitStatus { done = 0, job_failed = 1, wrong_usage = 2 };

/// Adds a command that fills its own options and then runs `run` on them.
template <class Options>
std::pair<CLI::App&, Options&> add_command(CLI::App& parent, const std::string& name,
                                           const std::string& purpose, const std::string& example,
                                           void (*run)(const Options&)) {
    const auto options = std::make_shared<Options>();
    CLI::App* command = parent.add_subcommand(name, purpose)->footer("Example:\n  acousma " + example);
    command->callback([options, run] { run(*options); });
    return {*command, *options};
}

template <class Target, class Value>
CLI::Option* add_choice(CLI::App& command, const std::string& name, Target& target,
                        const std::vector<std::pair<std::string, Value>>& choices, const std::string& help) {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& choice : choices)
        words.push_back(choice.first);
    const auto store = [&target, choices](const std::string& word) {
        target = std::ranges::find(choices, word, &std::pair<std::string, Value>::first)->second;
    };
    return command.add_option_function<std::string>(name, store, help)->check(CLI::IsMember(words));
}

/// A number in a range. CLI11's own check lets "nan" through.
template <class Target, class Number>
CLI::Option* add_number(CLI::App& command, const std::string& name, Target& target, Number lowest,
                        Number highest, const std::string& help) {
    const auto store = [&target, name](const Number& value) {
        if (std::isnan(static_cast<double>(value)))
            throw CLI::ValidationError(name, "not a number");
        target = Target{value};
    };
    return command.add_option_function<Number>(name, store, help)->check(CLI::Range(lowest, highest));
}

void add_playback(CLI::App& command, PlaybackOptions& options) {
    command.add_option(
        "--layout", options.layout,
        "headphones (the default), stereo, quad, 5.1, 7.1, 7.1.4, ring8, ring16, or a layout file");
    add_choice<PanningLaw, PanningLaw>(command, "--panner", options.law,
                                       {{"vbap", PanningLaw::vbap}, {"transaural", PanningLaw::transaural}},
                                       "How sources are placed between loudspeakers; vbap by default");
    command.add_option("--hrtf", options.hrtf, "The head: a SOFA file, or \"parametric\"; KEMAR by default");
    command.add_flag("--preview", options.preview, "Hear the loudspeaker layout on headphones");
}

void add_separate(CLI::App& app) {
    auto [command, options] = add_command(app, "separate", "Split a recording into its sources",
                                          "separate song.mp3 -o song --sources 4", run_separate);
    command.add_option("IN", options.input, "The recording")->required();
    command.add_option("-o,--output", options.folder, "The folder for scene.json and the stems")->required();
    add_number(command, "--sources", options.locate.count, std::size_t{1}, most_sources,
               "How many directions; found by default");
    add_choice<Method, Method>(
        command, "--method", options.method,
        {{"best", Method::best}, {"live", Method::live}, {"histogram", Method::histogram}},
        "best by default");
    add_choice<std::optional<Recording>, Recording>(
        command, "--recording", options.locate.recording,
        {{"panned", Recording::panned}, {"binaural", Recording::binaural}},
        "How it was made; told from the signal by default");
    command
        .add_option_function<std::size_t>("--threads", set_thread_count,
                                          "All cores by default; the result is the same")
        ->check(CLI::Range(1, 256));
}

void add_render(CLI::App& app) {
    auto [command, options] = add_command(app, "render", "Render a scene to a sound file",
                                          "render song/scene.json -o surround.wav --layout 5.1", run_render);
    command.add_option("SCENE", options.scene, "The scene")->required();
    command.add_option("-o,--output", options.output, "A .wav, .flac or .aiff file")->required();
    add_playback(command, options.playback);
    add_choice<std::optional<SampleFormat>, SampleFormat>(
        command, "--bits", options.samples,
        {{"16", SampleFormat::int16}, {"24", SampleFormat::int24}, {"32", SampleFormat::float32}},
        "32 (float) by default; 24 for FLAC");
}

void add_play(CLI::App& app) {
    auto [command, options] =
        add_command(app, "play", "Play a scene, a recording or a live input without the window",
                    "play song/scene.json --layout ring8 --osc 4001", run_play);
    CLI::App* what = command.add_option_group("What to play")->require_option(1);
    what->add_option("SCENE", options.input, "A scene, or a recording to separate as it plays");
    what->add_option("--input", options.live_device,
                     "A device whose first two inputs to separate as they arrive");
    command.add_option("--device", options.device, "A name from \"acousma devices\"");
    add_playback(command, options.playback);
    command.add_flag("--loop", options.loop, "Repeat until stopped");
    command.add_option("--osc", options.osc, "Take ADM-OSC on this PORT of loopback, or ADDRESS:PORT");
}

void add_layout(CLI::App& app) {
    auto [command, options] = add_command(app, "layout", "Check, print or convert a loudspeaker layout",
                                          "layout hall.asd -o hall.json", run_layout);
    command.add_option("LAYOUT", options.layout, "A preset, or an Acousma, IEM, SSR or SpatGRIS file")
        ->required();
    command.add_option("-o,--output", options.output, "The file to write; printed by default");
    command.add_flag("--iem", options.iem, "Write the IEM plug-ins' format");
}

void add_probe(CLI::App& command, CalibrateOptions& options, const std::string& output) {
    add_number(command, "--speakers", options.speakers, std::size_t{1}, most_speakers, "On outputs 1 to N")
        ->required();
    command.add_option("-o,--output", options.output, output)->required();
    add_number(command, "--level", options.wiring.level, -80.0, 0.0,
               "The probe's peak in dB; -24 by default");
    add_choice<Excitation, Excitation>(command, "--method", options.excitation,
                                       {{"sweep", Excitation::sweep}, {"noise", Excitation::noise}},
                                       "sweep by default; noise is for a free field only");
}

void add_room(CLI::App& command, CalibrateOptions& options) {
    const auto store_distance = [&options](const std::pair<std::size_t, double>& given) {
        if (!(given.second > 0 && given.second <= furthest_distance.value))
            throw CLI::ValidationError("--distance", "give CHANNEL:METRES, such as 1:2.35");
        options.room.known_distance = {given.first, {given.second}};
    };
    command
        .add_option_function<std::pair<std::size_t, double>>("--distance", store_distance,
                                                             "One measured distance")
        ->delimiter(':')
        ->type_name("CHANNEL:METRES");
    command
        .add_option("--behind", options.room.behind, "With one take: the channels that are behind, as 3,4")
        ->delimiter(',')
        ->allow_extra_args(false);
    command.add_option("--left", options.left_channel,
                       "A channel that is on your left, to check for swapped ears");
    command.add_flag("--swap-ears", options.room.swap_ears, "The microphones are the wrong way round");
}

void add_calibrate_run(CLI::App& calibrate) {
    auto [command, options] = add_command(calibrate, "run", "Play the probe and listen to it",
                                          "calibrate run --speakers 8 --turn -o room.json", run_calibration);
    add_probe(command, options, "The layout to write; the session is saved beside it");
    add_room(command, options);
    Wiring& wiring = options.wiring;
    command.add_option("--device", wiring.output_device, "A name from \"acousma devices\"");
    command.add_option("--input", wiring.input_device, "The microphones' device, if it is another");
    command.add_option("--ears", wiring.ears, "Their inputs; 1,2 by default")
        ->delimiter(',')
        ->check(CLI::Range(std::size_t{1}, highest_channel));
    command
        .add_option_function<std::array<std::size_t, 2>>(
            "--loopback",
            [&wiring](const auto& ends) {
                wiring.loopback = {ends[0], ends[1]};
            },
            "A cable, for true distances")
        ->delimiter(':')
        ->type_name("OUTPUT:INPUT")
        ->check(CLI::Range(std::size_t{1}, highest_channel));
    command.add_flag("--turn", options.turn,
                     "Make a second take with the head turned 90 degrees to the left");
}

void add_calibrate_signal(CLI::App& calibrate) {
    auto [command, options] =
        add_command(calibrate, "signal", "Write the probe, to play and record elsewhere",
                    "calibrate signal --speakers 8 --rate 48000 -o probe.wav", run_calibration_signal);
    add_probe(command, options, "The WAV file to write");
    add_number(command, "--rate", options.rate, 8000, 192000, "In hertz; 48000 by default");
}

void add_calibrate_analyse(CLI::App& calibrate) {
    auto [command, options] =
        add_command(calibrate, "analyse", "Work out a layout from recordings of the probe",
                    "calibrate analyse --probe probe.wav ahead.wav --turned left.wav -o room.json",
                    run_calibration_analysis);
    CLI::App* from = command.add_option_group("What to analyse")->require_option(1);
    CLI::Option* probe = from->add_option("--probe", options.probe, "The probe that was played");
    from->add_option("--session", options.session, "A saved session instead");
    probe->needs(command.add_option("REC", options.recording, "The take facing ahead: left ear, right ear")
                     ->needs(probe));
    command.add_option("--turned", options.turned, "A take with the head turned 90 degrees to the left")
        ->needs(probe);
    command.add_option("-o,--output", options.output, "The layout to write")->required();
    add_room(command, options);
}

void add_calibrate(CLI::App& app) {
    CLI::App& calibrate =
        *app.add_subcommand("calibrate", "Find the loudspeakers by listening to them")->require_subcommand(1);
    add_calibrate_run(calibrate);
    add_calibrate_signal(calibrate);
    add_calibrate_analyse(calibrate);
}

int run(int argc, char** argv) {
    CLI::App app("Finds the sources in a stereo recording, and lets you move them while it plays.",
                 "acousma");
    app.set_version_flag("--version", "acousma " ACOUSMA_VERSION);
    std::filesystem::path file;
    const CLI::Option* file_option =
        app.add_option("FILE", file, "A recording or a scene for the window; the demo by default");
    app.require_subcommand(0, 1);
    add_separate(app);
    add_render(app);
    add_play(app);
    app.add_subcommand("devices", "List the audio devices")->callback(run_devices);
    add_layout(app);
    add_calibrate(app);
    app.footer("Example:\n  acousma song.mp3");
    app.parse_complete_callback([&] {
        if (file_option->count() > 0 && !app.get_subcommands().empty())
            throw CLI::ExtrasError({file.string()});
    });
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? done : wrong_usage;
    }
    if (app.get_subcommands().empty())
        run_window(file, interrupted);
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
    try {
        acousma::catch_interrupts();
        return acousma::run(argc, argv);
    } catch (const std::exception& error) {
        acousma::tell(error.what());
        return acousma::job_failed;
    }
}
