#include "app/cli/editing.hpp"
#include "app/cli/options.hpp"

#include <sstream>

namespace acousma {
namespace {

std::pair<Seconds, Seconds> gap_from(const std::string& text) {
    std::istringstream words(text);
    Seconds start;
    Seconds end;
    char colon = 0;
    if (!(words >> start.value >> colon >> end.value) || colon != ':' || !words.eof() || start < Seconds{0} ||
        end <= start || end > Seconds{1e7})
        throw CLI::ValidationError("--gap", text + " is not START:END in seconds, with START first");
    if (end - start > longest_gap)
        throw CLI::ValidationError("--gap", text + " is longer than the 5 s that can be filled");
    return {start, end};
}

void add_repair(CLI::App& app) {
    auto [command, options] = add_command(app, "repair", "Fill dropouts from the sound on both sides",
                                          "repair take.wav --gap 12.40:12.65 -o mended.wav", run_repair);
    command.add_option("IN", options.input, "The sound")->required();
    command.add_option("-o,--output", options.output, "A .wav, .flac or .aiff file")->required();
    const auto store = [&gaps = options.gaps](const std::vector<std::string>& texts) {
        std::ranges::transform(texts, std::back_inserter(gaps), gap_from);
    };
    command
        .add_option_function<std::vector<std::string>>("--gap", store,
                                                       "START:END in seconds; may be repeated")
        ->required()
        ->allow_extra_args(false);
    using enum RepairMethod;
    add_choice<RepairMethod>(command, "--method", options.method,
                             {{"partials", partials}, {"samples", samples}, {"polynomial", polynomial}},
                             "By default samples up to 30 ms, and partials beyond");
}

void add_notes(CLI::App& app) {
    auto [command, options] = add_command(app, "notes", "Write the notes of a sound, or of a scene's sources",
                                          "notes song/scene.json -o notes.mid", run_notes);
    command.add_option("IN", options.input, "A sound or a scene")->required();
    command
        .add_option("-o,--output", options.output, "A .mid file, or a .csv file for the onsets and the pitch")
        ->required();
}

void add_beats(CLI::App& app) {
    auto [command, options] = add_command(app, "beats", "Find the beats, the bars, the tempo and the key",
                                          "beats song.mp3 -o beats.json", run_beats);
    command.add_option("IN", options.input, "A sound or a scene")->required();
    command.add_option("-o,--output", options.output, "A JSON file")->required();
}

void add_mix(CLI::App& app) {
    auto [command, options] =
        add_command(app, "mix", "Sum stems into a stereo file that carries the key to its own separation",
                    "mix voice.wav bass.wav drums.wav -o song.flac", run_mix);
    command.add_option("STEM", options.stems, "Up to 8, named after their files")
        ->required()
        ->expected(1, most_informed_stems);
    command.add_option("-o,--output", options.files.mix, "A .flac, .wav or .aiff file")->required();
    command.add_option("--side", options.files.side,
                       "Also write the key to this file, to go with a lossy copy");
    add_number(command, "--kbps", options.files.most_kilobits, 5.0, 5000.0,
               "The most to hide, in kbit/s; by default as much as is masked");
}

} // namespace

void add_editing_commands(CLI::App& app) {
    add_repair(app);
    add_notes(app);
    add_beats(app);
    add_mix(app);
}

} // namespace acousma
