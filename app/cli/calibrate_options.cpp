#include "app/cli/calibrate.hpp"
#include "app/cli/options.hpp"

namespace acousma {
namespace {

void add_probe(CLI::App& command, CalibrateOptions& options, const std::string& output) {
    add_number(command, "--speakers", options.speakers, std::size_t{1}, most_speakers, "On outputs 1 to N")
        ->required();
    command.add_option("-o,--output", options.output, output)->required();
    add_number(command, "--level", options.wiring.level, -80.0, 0.0,
               "The probe's peak in dB; -24 by default");
    add_choice<Excitation>(command, "--method", options.excitation,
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
    add_latency(command, wiring.latency);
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

} // namespace

void add_calibrate(CLI::App& app) {
    CLI::App& calibrate = *app.add_subcommand("calibrate", "Find the loudspeakers by listening to them")
                               ->footer("Example:\n  acousma calibrate run --speakers 8 -o room.json")
                               ->require_subcommand(1);
    add_calibrate_run(calibrate);
    add_calibrate_signal(calibrate);
    add_calibrate_analyse(calibrate);
}

} // namespace acousma
