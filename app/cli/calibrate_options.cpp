#include "app/cli/calibrate.hpp"
#include "app/cli/options.hpp"
#include "app/scene/outputs.hpp"

namespace acousma {
namespace {

CLI::Option* add_known_layout(CLI::App& command, CalibrateOptions& options) {
    return command.add_option("--layout", options.layout,
                              "A preset or a layout file, for its outputs, subwoofers and crossover");
}

/// One of these is needed, unless the command is given a layout or simulates one.
void add_outputs(CLI::App& command, CalibrateOptions& options) {
    const auto store_list = [&options](const std::string& text) {
        try {
            options.outputs = parse_outputs(text);
        } catch (const Error& error) {
            throw CLI::ValidationError("--outputs", error.what());
        }
    };
    CLI::Option* list = command.add_option_function<std::string>(
        "--outputs", store_list, "The outputs to measure, as 2,5-12; the layout's by default");
    command
        .add_option_function<std::size_t>(
            "--speakers", [&options](std::size_t count) { options.outputs = first_channels(count); },
            "On outputs 1 to N")
        ->check(CLI::Range(std::size_t{1}, most_speakers))
        ->excludes(list);
    command.parse_complete_callback([&options] {
        if (options.simulate)
            return;
        if (options.output.empty())
            throw CLI::RequiredError("--output");
        if (options.outputs.empty() && options.layout.empty() && options.through.empty())
            throw CLI::RequiredError("--outputs, --speakers or a layout");
    });
}

void add_probe_level(CLI::App& command, CalibrateOptions& options) {
    add_number(command, "--level", options.wiring.level, -80.0, 0.0,
               "The probe's peak in dB; -24 by default");
}

void add_probe(CLI::App& command, CalibrateOptions& options, const std::string& output) {
    add_outputs(command, options);
    command.add_option("-o,--output", options.output, output);
    add_probe_level(command, options);
    add_choice<Excitation>(command, "--method", options.excitation,
                           {{"sweep", Excitation::sweep}, {"noise", Excitation::noise}},
                           "sweep by default; noise is for a free field only");
}

void add_curves(CLI::App& command, CalibrateOptions& options) {
    command.add_option("--mic-correction", options.microphone_file,
                       "The microphone's own response: lines of frequency and dB, as REW takes them");
    command.add_option("--target", options.target,
                       "The response to equalise to: flat, room, cinema, or a file of frequency and dB");
}

/// Returns the option for the ears.
CLI::Option* add_devices(CLI::App& command, Wiring& wiring) {
    command.add_option("--device", wiring.output_device, "A name from \"acousma devices\"");
    command.add_option("--input", wiring.input_device, "The microphones' device, if it is another");
    add_latency(command, wiring.latency);
    return command.add_option("--ears", wiring.ears, "Their inputs; 1,2 by default")
        ->delimiter(',')
        ->check(CLI::Range(std::size_t{1}, highest_channel));
}

void add_room(CLI::App& command, CalibrateOptions& options) {
    const auto store_plan = [&options](const std::string& name) {
        options.layout = name;
        options.room.into = true;
    };
    CLI::Option* known = add_known_layout(command, options);
    command
        .add_option_function<std::string>(
            "--into", store_plan,
            "Keep this layout's channels and angles, and measure its corrections; one microphone will do")
        ->type_name("LAYOUT")
        ->excludes(known);
    command.add_flag("--equalise", options.room.equalise, "Fit a few filters to each loudspeaker's response");
    add_curves(command, options);
    command.add_option("--report", options.report, "An HTML page to write, with the verdict and the plots");
    command.add_flag("--force", options.force, "Let a simulation replace a real layout");
    command.add_flag_function(
        "--own-ears,!--no-own-ears", [&options](std::int64_t count) { options.own_ears = count > 0; },
        "Keep the responses at the ears in the layout, as is done for new takes");
    command.add_option("--responses", options.responses, "A folder for the impulse responses, as WAV files");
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
    CLI::Option* ears = add_devices(command, wiring);
    add_number(command, "--seats", options.seats, std::size_t{1}, most_seats,
               "Equalise for the mean of so many places of the microphone, and align for the first");
    command.add_flag("--verify", options.verify,
                     "Then measure through the corrections, and say what is left");
    command.add_flag(
        "--simulate", options.simulate,
        "Try it all in a simulated hall with planted faults. Nothing is played, and -o may be left out");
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
    CLI::Option* turn = command.add_flag("--turn", options.turn,
                                         "Make a second take with the head turned 90 degrees to the left");
    add_number(command, "--mic", wiring.microphone, std::size_t{1}, highest_channel,
               "The input of one measuring microphone, in place of the ears")
        ->needs("--into")
        ->excludes(ears, turn);
}

void add_calibrate_signal(CLI::App& calibrate) {
    auto [command, options] =
        add_command(calibrate, "signal", "Write the probe, to play and record elsewhere",
                    "calibrate signal --speakers 8 --rate 48000 -o probe.wav", run_calibration_signal);
    add_probe(command, options, "The WAV file to write");
    add_known_layout(command, options);
    command
        .add_option("--through", options.through,
                    "Play through this layout's corrections, for \"calibrate verify\"")
        ->type_name("LAYOUT")
        ->excludes("--layout", "--outputs", "--speakers", "--method");
    add_number(command, "--rate", options.rate, 8000, 192000, "In hertz; 48000 by default");
}

void add_calibrate_analyse(CLI::App& calibrate) {
    auto [command, options] =
        add_command(calibrate, "analyse", "Work out a layout from recordings of the probe",
                    "calibrate analyse --probe probe.wav ahead.wav --turned left.wav -o room.json",
                    run_calibration_analysis);
    CLI::App* from = command.add_option_group("What to analyse")->require_option(1);
    CLI::Option* probe = from->add_option("--probe", options.files.probe, "The probe that was played");
    from->add_option("--session", options.session, "A saved session instead");
    probe->needs(command
                     .add_option("REC", options.files.ahead,
                                 "The take facing ahead: left ear, right ear; or with --into, one microphone")
                     ->needs(probe));
    CLI::Option* turned = command
                              .add_option("--turned", options.files.turned,
                                          "A take with the head turned 90 degrees to the left")
                              ->needs(probe);
    command
        .add_option("--seat", options.files.seats,
                    "A take from another seat, to equalise for the mean; up to 8 times")
        ->allow_extra_args(false)
        ->needs(probe);
    command.add_option("-o,--output", options.output, "The layout to write; the session is saved beside it")
        ->required();
    add_room(command, options);
    CLI::Option* microphone =
        add_number(command, "--mic", options.files.microphone, std::size_t{1}, highest_channel,
                   "The channel of one measuring microphone, in a take that has more")
            ->needs("--into")
            ->needs(probe)
            ->excludes(turned);
    add_number(command, "--loopback", options.files.loopback, std::size_t{1}, highest_channel,
               "The channel that has the first loudspeaker's signal by a cable, for true distances")
        ->needs(microphone);
}

void add_calibrate_verify(CLI::App& calibrate) {
    auto [command, options] =
        add_command(calibrate, "verify", "Measure through a layout's corrections, and say what is left",
                    "calibrate verify hall.json --mic 1", run_verification);
    command.add_option("LAYOUT", options.through, "The corrected layout")->required();
    CLI::Option* probe =
        command.add_option("--probe", options.files.probe,
                           "What \"calibrate signal --through\" wrote, if it was played elsewhere");
    probe->needs(command.add_option("REC", options.files.ahead, "The recording of that")->needs(probe));
    add_probe_level(command, options);
    CLI::Option* ears = add_devices(command, options.wiring);
    add_number(command, "--mic", options.wiring.microphone, std::size_t{1}, highest_channel,
               "The input, or the recording's channel, of one measuring microphone")
        ->excludes(ears);
    add_curves(command, options);
    command.add_flag("--simulate", options.simulate, "In the simulated hall that the layout came from")
        ->excludes(probe);
}

} // namespace

void add_calibrate(CLI::App& app) {
    CLI::App& calibrate = *app.add_subcommand("calibrate", "Find the loudspeakers by listening to them")
                               ->footer("Example:\n  acousma calibrate run --speakers 8 -o room.json")
                               ->require_subcommand(1);
    add_calibrate_run(calibrate);
    add_calibrate_signal(calibrate);
    add_calibrate_analyse(calibrate);
    add_calibrate_verify(calibrate);
}

} // namespace acousma
