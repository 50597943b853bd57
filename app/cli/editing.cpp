#include "app/cli/editing.hpp"

#include "app/cli/outputs.hpp"
#include "app/cli/terminal.hpp"
#include "app/formats/derived_sound.hpp"
#include "app/formats/music_file.hpp"
#include "app/formats/scene_storage.hpp"
#include "app/tasks/finding_music.hpp"
#include "audio/core/error.hpp"
#include "audio/files/sound_writer.hpp"

#include <fmt/format.h>

namespace acousma {

namespace {

Scene scene_to_describe(const NotesCommand& options) {
    OutputSet({options.input}).expect({options.output});
    Notices notices;
    Scene scene;
    if (is_scene_file(options.input))
        scene = load_scene_file(options.input, notices).scene;
    else
        scene.sources = {source_playing(options.input.stem().string(), open_asset(options.input, notices))};
    std::ranges::for_each(notices, tell);
    return scene;
}

} // namespace

void run_repair(const RepairCommand& options) {
    expect_sound(options.output, options.input);
    const ReadSound sound = read_sound(options.input, {.all_channels = true}, terminal_progress("Reading"));
    if (!sound.notice.empty())
        tell(sound.notice);
    SharedClip clip = sound.clip;
    std::vector<Gap> gaps;
    for (const auto& [start, end] : options.gaps) {
        const Gap gap{frames_in(start, clip->rate()), frames_in(end, clip->rate())};
        if (gap.end > clip->frames() || gap.end - gap.start == clip->frames())
            throw Error(options.input,
                        fmt::format("it lasts {:.3f} s, which leaves nothing round the gap from {} to {} s",
                                    clip->duration().value, start.value, end.value));
        gaps.push_back(gap);
    }
    clip = repaired(clip, gaps, options.method, terminal_progress("Repairing"));
    tell_gain(write_derived_sound(options.output, clip, read_tags(options.input).for_version("Repaired"),
                                  sound.layout));
    fmt::print("{}: {} {} filled\n", options.output.string(), options.gaps.size(),
               options.gaps.size() == 1 ? "gap" : "gaps");
}

void run_notes(const NotesCommand& options) {
    fmt::print("{}: {}\n", options.output.string(),
               export_notes(scene_to_describe(options), options.output, terminal_progress("Listening")));
}

void run_beats(const NotesCommand& options) {
    const Scene scene = scene_to_describe(options);
    refuse_to_overwrite(scene, options.output);
    const Music music = scene.known_music ? scene.music() : music_of(scene, terminal_progress("Listening"));
    write_text_file(options.output, music_text(music));
    fmt::print("{}: {}, {}\n", options.output.string(),
               music.grid.empty() ? "no pulse"
                                  : fmt::format("{:.1f} beats a minute, {} to the bar", music.grid.tempo(),
                                                music.grid.beats_per_bar()),
               music.key ? "in " + music.key->name() : "no key");
}

void run_mix(const MixCommand& options) {
    OutputSet(options.stems).expect({options.files.mix, options.files.side});
    expect_sound(options.files.mix, {}, {.rate = 48000, .channels = 2, .samples = SampleFormat::int16});
    std::vector<NamedStem> stems;
    std::vector<Tags> tags;
    for (const std::filesystem::path& file : options.stems) {
        const OpenedSound sound = open_sound(file, terminal_progress("Reading"));
        if (!sound.notice.empty())
            tell(sound.notice);
        stems.push_back({file.stem().string(), sound.clip});
        tags.push_back(read_tags(file));
    }
    const MixReport report = write_informed_mix(stems, options.files, common_tags(tags).for_version("Mix"),
                                                terminal_progress("Mixing"));
    fmt::print("{}: {} {}, {}\n", options.files.mix.string(), stems.size(),
               stems.size() == 1 ? "stem" : "stems", summary_of(report));
}

} // namespace acousma
