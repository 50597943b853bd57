#include "app/cli/options.hpp"
#include "app/cli/sinusoids.hpp"

namespace acousma {
namespace {

void add_partials(CLI::App& app) {
    auto [command, options] =
        add_command(app, "partials", "Analyse a sound into partials",
                    "partials voice.wav -o voice.sdif --residual breath.wav", run_partials);
    command.add_option("IN", options.input, "The sound")->required();
    command
        .add_option("-o,--output", options.output,
                    "An SDIF file; with .txt SPEAR's text, with .partials a compact file")
        ->required();
    command.add_option("--residual", options.residual, "A sound file for what the partials leave");
    using enum Estimator;
    add_choice<std::optional<Estimator>>(command, "--estimator", options.analysis.estimator,
                                         {{"reassignment", reassignment},
                                          {"derivative", derivative},
                                          {"quadratic", quadratic},
                                          {"difference", difference},
                                          {"trigonometric", trigonometric},
                                          {"arctan", arctan},
                                          {"esprit", std::nullopt}},
                                         "reassignment by default");
    add_choice<Tracker>(command, "--tracker", options.analysis.tracker,
                        {{"mq", Tracker::mq},
                         {"burg", Tracker::burg},
                         {"hfc", Tracker::hfc},
                         {"rls", Tracker::rls},
                         {"lattice", Tracker::lattice}},
                        "hfc by default");
    command
        .add_option_function<double>(
            "--window",
            [&window = options.analysis.window](double seconds) {
                window = Seconds{seconds >= 0.002 ? seconds : 0.002};
            },
            "In seconds; chosen from the sound by default")
        ->check(CLI::Range(0.002, 1.0));
    add_number(command, "--peaks", options.analysis.most_peaks, std::size_t{1}, std::size_t{2000},
               "The most in a frame; 40 by default");
    add_number(command, "--refinements", options.analysis.refinements, 0, 20,
               "Rounds of fitting to the residual; 2 by default");
    CLI::Option* side = command.add_option(
        "--side", options.side, "Side information that corrects the peaks; with --inform it is written");
    CLI::Option* inform = command
                              .add_option("--inform", options.clean,
                                          "The same sound without its noise, to make side information from")
                              ->needs(side);
    add_number(command, "--bits", options.bits, 2, 16, "Of side information for each value; 5 by default")
        ->needs(inform);
    side->excludes("--estimator", "--tracker", "--window", "--peaks", "--refinements");
}

void add_label(CLI::App& app) {
    auto [command, options] = add_command(
        app, "label", "Print the text that \"synth --label\" hid in a sound", "label voice.wav", run_label);
    command.add_option("IN", options.input, "The sound")->required();
}

void add_synth(CLI::App& app) {
    auto [command, options] = add_command(app, "synth", "Play partials into a sound file",
                                          "synth voice.sdif -o slow.wav --stretch 2 --pitch -3", run_synth);
    command.add_option("PARTIALS", options.input, "SDIF (1TRC or RBEP), SPEAR text or a compact file")
        ->required();
    command.add_option("-o,--output", options.output, "A .wav, .flac or .aiff file")->required();
    add_number(command, "--pitch", options.pitch, -48.0, 48.0, "In semitones");
    add_number(command, "--stretch", options.stretch, 0.05, 20.0,
               "2 is twice as long; vibrato keeps its rate");
    command.add_flag("--stretch-vibrato", options.stretch_vibrato, "Let vibrato slow down with the rest");
    command.add_flag("--prune", options.prune, "Leave out what is masked or too quiet to hear");
    command.add_option("--label", options.label, "Hide a short text in the strongest long partial");
    add_number(command, "--rate", options.rate, 4000, 384000,
               "That of the analysed sound by default, or else 44100");
    add_choice<int>(command, "--phase-order", options.synthesis.orders.phase, {{"1", 1}, {"3", 3}, {"5", 5}},
                    "3 by default");
    add_choice<int>(command, "--amplitude-order", options.synthesis.orders.amplitude, {{"1", 1}, {"3", 3}},
                    "1 by default; 3 is a spline");
    using enum Oscillator;
    add_choice<Oscillator>(
        command, "--oscillator", options.synthesis.oscillator,
        {{"direct", direct}, {"resonator", resonator}, {"pass", pass}, {"hybrid", hybrid}, {"ifft", ifft}},
        "direct by default");
}

void add_resynth(CLI::App& app) {
    auto [command, options] =
        add_command(app, "resynth", "Make a sound anew from a model of it, at any pitch",
                    "resynth voice.wav -o fm.wav --method fm --pitch 4", run_resynth);
    command.add_option("IN", options.input, "The sound")->required();
    command.add_option("-o,--output", options.output, "A sound file")->required();
    using enum SoundModel;
    add_choice<SoundModel>(
        command, "--method", options.how.model,
        {{"damped", damped}, {"fm", fm}, {"summation", summation}, {"filter", filter}},
        "damped, the default, suits any sound; the others model the formants of one voice");
    add_number(command, "--pitch", options.how.semitones, -24.0, 24.0, "In semitones");
    add_number(command, "--formants", options.how.formants, std::size_t{1}, std::size_t{40},
               "How many, for all methods but damped; 12 by default");
}

void add_picture(CLI::App& app) {
    auto [command, options] = add_command(app, "picture", "Hide a picture in a sound, or read one",
                                          "picture song.wav --hide cover.png -o marked.flac", run_picture);
    command.add_option("IN", options.input, "The sound")->required();
    command
        .add_option("-o,--output", options.output, "A .png file for the picture; with --hide, a sound file")
        ->required();
    command.add_option("--hide", options.hidden,
                       "A PNG, JPEG, BMP, GIF or PGM file. It is made grey, and shrunk to fit");
}

void add_modes(CLI::App& app) {
    auto [command, options] =
        add_command(app, "modes", "List the damped sinusoids in a short stretch of sound",
                    "modes bell.wav --start 0.01 --length 0.2 -o model.wav", run_modes);
    command.add_option("IN", options.input, "The sound")->required();
    command.add_option("-o,--output", options.output, "A sound file for their sum");
    add_number(command, "--start", options.start, 0.0, 86400.0, "In seconds");
    add_number(command, "--length", options.length, 0.005, 2.0, "In seconds; 0.1 by default");
    add_number(command, "--count", options.count, std::size_t{1}, std::size_t{200},
               "The most to list; 30 by default");
    add_number(command, "--pitch", options.pitch, -48.0, 48.0, "Transpose the sum, in semitones");
}

void add_noise(CLI::App& app) {
    auto [command, options] = add_command(app, "noise", "List the spectrum of the noise under a steady sound",
                                          "noise organ.wav -o wind.wav", run_noise);
    command.add_option("IN", options.input, "The sound")->required();
    command.add_option("-o,--output", options.output, "A sound file for a noise with that spectrum");
    using enum NoiseMethod;
    add_choice<NoiseMethod>(command, "--method", options.method,
                            {{"moments", moments}, {"likelihood", likelihood}, {"welch", welch}},
                            "moments by default");
}

} // namespace

void add_sinusoid_commands(CLI::App& app) {
    add_partials(app);
    add_synth(app);
    add_resynth(app);
    add_label(app);
    add_picture(app);
    add_modes(app);
    add_noise(app);
}

} // namespace acousma
