#include "app/cli/commands.hpp"
#include "app/cli/options.hpp"
#include "audio/core/parallel.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void add_playback(CLI::App& command, PlaybackOptions& options) {
    command.add_option(
        "--layout", options.layout,
        "headphones, stereo, quad, 5.1, 7.1, 7.1.4, ring:N, pairs:N, dome:N,N,..., a layout file, or ambix1 "
        "to ambix7 for Ambisonics (ACN, SN3D); by default the scene's own, or headphones");
    add_kinds(command, "--panner", options.law, panner_kinds(),
              "How sources are placed between loudspeakers");
    command.add_option("--hrtf", options.hrtf, "The head: a SOFA file, or \"parametric\"; KEMAR by default");
    command.add_flag("--preview", options.preview, "Hear the loudspeaker layout on headphones");
    command.add_flag("--no-equaliser", options.no_equaliser,
                     "Switch the layout's equalisers off, to compare");
    command.add_flag("--no-own-ears", options.no_own_ears,
                     "Leave out the layout's responses at the ears, for another listener");
    const auto store_decay = [&options](double seconds) {
        const Seconds decay{seconds};
        if (seconds != 0 && !(decay >= shortest_room_decay && decay <= longest_room_decay))
            throw CLI::ValidationError("--room",
                                       fmt::format("the decay must be from {:g} to {:g} s, or 0 for no room",
                                                   shortest_room_decay.value, longest_room_decay.value));
        options.room_decay = decay;
    };
    command.add_option_function<double>(
        "--room", store_decay,
        "Play in a room with this decay time in seconds, or with 0 in none; by default as the scene says");
    add_number(command, "--room-level", options.room_level_db, lowest_room_level.value,
               highest_room_level.value, "The room's level in dB, against the direct sound from 1 m");
}

/// The methods for directions, and after them one that is not.
void add_method(CLI::App& command, SeparationRequest& request) {
    std::vector<MethodKind> kinds(method_kinds().begin(), method_kinds().end());
    kinds.push_back({"stream",
                     "gives a song's four parts less than a second late, also to standard output (-o -)",
                     nullptr});
    add_kinds(command, "--method", request.method, std::span<const MethodKind>(kinds), "How it is separated");
    command.get_option("--method")->each([&request](const std::string& word) {
        request.stream = word == "stream";
    });
}

void add_track(CLI::App& command, std::optional<std::size_t>& track) {
    add_number(command, "--track", track, std::size_t{1}, std::size_t{1000},
               "Which sound track of a video, counted from 1; by default the one that a player would choose");
}

void add_song_options(CLI::App& command, SongOptions& options) {
    add_track(command, options.track);
    command.add_option(
        "--mix", options.mix,
        "Controls by part, for every song: a file, or the name of a mix that the window has kept");
    command.add_flag(
        "--upmix", options.upmix,
        "The singer in the centre, the rest wide, the room behind and above, and the lows in the LFE");
    command.add_option("--channels", options.channels,
                       "What the channels of a multichannel piece, or a folder of mono feeds, are: a layout, "
                       "ambix or fuma. Or folded, to separate it as stereo");
    add_choice<ReplayGain>(command, "--replay-gain", options.replay_gain,
                           {{"track", ReplayGain::track}, {"album", ReplayGain::album}},
                           "Even out the songs' levels, as their tags say");
    add_model(command, options.model);
}

void add_separate(CLI::App& app) {
    auto [command, options] = add_command(app, "separate", "Split a recording into its sources",
                                          "separate song.mp3 -o song --sources 4", run_separate);
    command
        .add_option("IN", options.inputs,
                    "Recordings, folders of them with their subfolders, or - for standard input")
        ->required();
    command.add_option("-o,--output", options.folder, "The folder for scene.json and the stems")->required();
    add_number(
        command, "--sources", options.request.reading.locate.count, std::size_t{1}, most_sources,
        "How many directions, each kept whole. By default they are found, and crowded ones split into parts");
    add_method(command, options.request);
    add_choice<Recording>(
        command, "--recording", options.request.reading.locate.recording,
        {{"panned", Recording::panned}, {"binaural", Recording::binaural}, {"spaced", Recording::spaced}},
        "How it was made; told from the signal by default");
    command
        .add_option("--format", options.request.format,
                    "Of the stems, which are then named for what they are")
        ->check(CLI::IsMember({"wav", "flac", "mp3", "opus"}));
    CLI::Option* two_stems = add_choice<SongPart>(command, "--two-stems", options.request.two_stems,
                                                  {{"lead", SongPart::lead},
                                                   {"bass", SongPart::bass},
                                                   {"percussion", SongPart::percussion},
                                                   {"guitar", SongPart::guitar},
                                                   {"piano", SongPart::piano}},
                                                  "Write only that part, and all the rest");
    command
        .add_flag("--voices", options.request.voices,
                  "Part two instruments that play different notes, even in mono")
        ->excludes(two_stems, "--sources", "--method");
    command.add_flag("--ambience", options.request.ambience,
                     "Take the room off the sources, and make it a source of its own");
    CLI::Option* side = command.add_option("--side", options.request.reading.side,
                                           "The side file of an informed mix, for a lossy copy of it");
    command
        .add_flag("--blind", options.request.reading.blind,
                  "Ignore the key of an informed mix, or the stems of a stem file")
        ->excludes(side);
    add_track(command, options.request.reading.track);
    command.add_flag("--force", options.request.force,
                     "Replace files in the way that \"separate\" did not write");
    add_model(command, options.model);
    command
        .add_option_function<std::size_t>("--threads", set_thread_count,
                                          "All cores by default; the result is the same")
        ->check(CLI::Range(1, 256));
}

void add_delivery(CLI::App& command, RenderOptions& options) {
    Delivery& delivery = options.settings.delivery;
    add_choice<SampleFormat>(
        command, "--bits", delivery.samples,
        {{"16", SampleFormat::int16}, {"24", SampleFormat::int24}, {"32", SampleFormat::float32}},
        "32 (float) by default; 24 for FLAC and objects");
    add_number(command, "--rate", delivery.rate, 8000, highest_rate,
               "In Hz; by default the scene's, or the nearest that the format has");
    add_number(command, "--loudness", options.lufs, least_loudness.value, greatest_loudness.value,
               "Meet this many LUFS, with true peaks under -1 dBTP");
    command.add_flag("--split", delivery.split,
                     "Write a mono WAV file for each loudspeaker, into the folder that -o names");
    command.add_option("--video", options.video,
                       "The video to take the picture from, when the input is its scene");
    add_choice<Codec>(
        command, "--codec", delivery.codec,
        {{"aac", Codec::aac}, {"ac3", Codec::ac3}, {"eac3", Codec::eac3}, {"flac", Codec::flac}},
        "Of a video's new sound: FLAC in .mkv and AAC in .mp4 by default");
}

void add_render(CLI::App& app) {
    auto [command, options] = add_command(app, "render", "Render a scene to a sound file",
                                          "render song/scene.json -o surround.wav --layout 5.1", run_render);
    command
        .add_option("SCENE", options.songs.inputs,
                    "A scene; or recordings, albums or M3U playlists, which are separated and joined")
        ->required();
    command
        .add_option("-o,--output", options.output,
                    "A .wav, .flac, .aiff, .mp3, .opus, .m4a, .ac3 or .eac3 file; or .mkv or .mp4, which "
                    "keep a video's picture")
        ->required();
    for (const auto& [name, is_start] : {std::pair{"--from", true}, std::pair{"--to", false}}) {
        const auto store = [&settings = options.settings, name = name, is_start = is_start](double seconds) {
            if (std::isnan(seconds))
                throw CLI::ValidationError(name, "not a number");
            (is_start ? settings.from : settings.to.emplace()) = {seconds};
        };
        command.add_option_function<double>(name, store, "In the scene's seconds, before any stretch")
            ->check(CLI::Range(0.0, 1e7));
    }
    add_playback(command, options.playback);
    add_song_options(command, options.songs);
    CLI::Option* layout = command.get_option("--layout");
    layout->description(layout->get_description() + ". Or adm, for an object master");
    add_delivery(command, options);
}

void add_performing(CLI::App& command, PlayOptions& options) {
    command.add_flag("--follow-transport", options.follow_transport,
                     "Start, stop and locate with JACK's transport");
    command.add_option("--osc", options.osc,
                       "Take ADM-OSC and SpatGRIS's messages on this PORT of loopback, or ADDRESS:PORT");
    add_choice<bool>(command, "--osc-distance", options.osc_distance_in_metres,
                     {{"adm", false}, {"metres", true}},
                     "With adm the level is constant within dref; with metres a nearer source is louder. By "
                     "default as the window has it");
    command.add_option("--midi", options.midi, "The MIDI port that moves the scene's knobs");
    add_number(command, "--master", options.master_db, -96.0, 0.0,
               "The hall's master gain in dB, after the limiter");
    command.add_option("--record", options.record, "Keep the performance, with its inputs, as this scene");
}

void add_play(CLI::App& app) {
    auto [command, options] =
        add_command(app, "play", "Play a scene, a recording or a live input without the window",
                    "play song/scene.json --layout ring8 --osc 4001", run_play);
    CLI::App* what = command.add_option_group("What to play")->require_option(1, 0);
    CLI::Option* scene =
        what->add_option("SCENE", options.songs.inputs,
                         "A scene; or recordings, albums or M3U playlists, to separate as they play");
    CLI::Option* input = what->add_option("--input", options.live_device,
                                          "A device or a monitor, whose first two inputs to separate as they "
                                          "arrive. With --inputs, the device that has those");
    CLI::Option* inputs = add_number(*what, "--inputs", options.inputs, std::size_t{1}, most_inputs,
                                     "Play so many inputs as sources, as they are, beside any scene");
    what->add_flag("--speaker-test", options.speaker_test, "Play noise from each loudspeaker in turn")
        ->excludes(scene, input, inputs);
    command.parse_complete_callback([=] {
        if (scene->count() > 0 && input->count() > 0 && inputs->count() == 0)
            throw CLI::ExcludesError("SCENE", "--input");
    });
    add_choice<bool>(
        command, "--method", options.stream, {{"live", false}, {"stream", true}},
        "How an input is separated: by direction, the default, or a second late into a song's parts")
        ->needs(input)
        ->excludes(inputs);
    command.add_option("--device", options.device, "A name from \"acousma devices\"");
    add_latency(command, options.latency);
    add_playback(command, options.playback);
    add_song_options(command, options.songs);
    command.add_flag("--loop", options.loop, "Repeat until stopped");
    add_performing(command, options);
}

void add_layout(CLI::App& app) {
    auto [command, options] = add_command(app, "layout", "Check, print or convert a loudspeaker layout",
                                          "layout hall.asd -o hall.json", run_layout);
    command.add_option("LAYOUT", options.layout, "A preset, or an Acousma, IEM, SSR or SpatGRIS file")
        ->required();
    command.add_option("-o,--output", options.output, "The file to write; printed by default");
    command.add_flag("--iem", options.iem, "Write the IEM plug-ins' format");
}

} // namespace

void add_scene_commands(CLI::App& app) {
    add_separate(app);
    add_render(app);
    add_play(app);
    auto [devices, listed] = add_command(app, "devices", "List the audio devices", "devices", run_devices);
    devices.add_flag("--midi", listed.midi, "List the MIDI ports instead");
    add_layout(app);
}

} // namespace acousma
