#include "app/cli/commands.hpp"

#include "app/cli/terminal.hpp"
#include "app/formats/informed_file.hpp"
#include "app/formats/scene_file.hpp"
#include "app/scene/ambience.hpp"
#include "app/scene/entities.hpp"
#include "app/tasks/opening.hpp"
#include "audio/core/parallel.hpp"
#include "audio/files/open_sound.hpp"

#include <fmt/format.h>

#include <deque>

namespace acousma {
namespace {

/// Hands all the sound of the scene's sources to a sink.
using StemSupply = std::function<void(const StemSink&)>;

/// Writes the stems and the scene, and lets them appear only when all are whole.
void write_separation(const Clip& recording, const StemSupply& supply, Scene& scene,
                      const SeparateOptions& options) {
    const PendingFolder folder(options.folder);
    std::deque<SoundWriter> writers;
    for (Source& source : scene.sources) {
        source.file = options.folder / fmt::format("{}.wav", writers.size() + 1);
        refuse_to_overwrite(options.input, source.file);
        writers.emplace_back(source.file, SoundFormat{recording.rate(), 2, recording.frames()});
    }
    PendingFile json(options.folder / "scene.json");
    json.write(scene_text(scene, json.target()));
    const auto write = [&](const Stems& stems, std::size_t count) {
        parallel_for(stems.size(), [&](std::size_t k) { writers[k].write(stems[k], 0, count); });
    };
    supply(write);
    std::ranges::for_each(writers, &SoundWriter::close);
    std::ranges::for_each(writers, &SoundWriter::commit);
    json.commit();
}

void read_out(const Scene& scene, Frames length, const StemSink& sink) {
    constexpr Frames block = 1 << 16;
    for (Frames start = 0; start < length; start += block) {
        Stems stems;
        for (const Source& source : scene.sources)
            stems.push_back(source.audio()->read(start, block));
        sink(stems, std::min(block, length - start));
    }
}

struct Separation {
    std::shared_ptr<const Separator> separator;
    std::vector<Source> entities;
    const char* kind;
};

std::optional<Separation> informed_separation(const OpenedSound& sound, const SeparateOptions& options) {
    std::vector<std::string> notices;
    const auto informed =
        options.blind ? nullptr : informed_separator(sound, options.input, options.side, notices);
    std::ranges::for_each(notices, tell);
    if (!informed)
        return std::nullopt;
    if (options.locate.count.value_or(informed->entities()) == informed->entities())
        return Separation{informed, entities_of(*informed), "an informed mix"};
    tell(fmt::format("this is an informed mix of {} stems, but another count was asked for; separating blind",
                     informed->entities()));
    return std::nullopt;
}

Separation blind_separation(const SharedClip& clip, const SongModel& model, const SeparateOptions& options) {
    LocateOptions locate = options.locate;
    if (clip->channels() == 1) {
        tell(mono_notice(options.input));
        locate = {.recording = Recording::panned, .azimuths = {Degrees{0}}};
    }
    const Analysis analysis = analyse(as_stereo(clip), locate, terminal_progress("Locating"));
    if (const std::string fault = fault_notice(options.input, analysis.found.directions.fault);
        !fault.empty())
        tell(fault);
    const Plan plan = options.method == Method::best && !options.locate.count
                          ? plan_entities(*analysis.recording, analysis.found,
                                          terminal_progress("Listening for parts"), model)
                          : plan_directions(options.method, analysis.found, clip->rate());
    const Recording recording = analysis.found.directions.recording;
    return {plan.separator, entities_of(plan, recording),
            std::array{"a panned recording", "a binaural recording",
                       "a spaced recording"}[static_cast<std::size_t>(recording)]};
}

} // namespace

void run_separate(const SeparateOptions& options) {
    const SongModel model = song_model_in(options.model);
    const OpenedSound sound = open_sound(options.input, terminal_progress("Reading"));
    if (!sound.notice.empty())
        tell(sound.notice);
    const std::optional<Separation> informed = informed_separation(sound, options);
    const Separation separation = informed ? *informed : blind_separation(sound.clip, model, options);
    Scene scene;
    scene.sources = separation.entities;
    const SharedClip recording = as_stereo(sound.clip);
    const Progress progress = terminal_progress("Separating");
    StemSupply supply = [&](const StemSink& sink) {
        separate(*recording, *separation.separator, sink, progress);
    };
    if (options.ambience) {
        scene.sources =
            playing(scene.sources, separate_to_spools(*recording, *separation.separator, progress));
        take_room_off(scene, dried(scene.sources, terminal_progress("Taking the room off")));
        supply = [&](const StemSink& sink) { read_out(scene, recording->frames(), sink); };
    }
    write_separation(*recording, supply, scene, options);

    fmt::print("{}: {} {} in {}\n", (options.folder / "scene.json").string(), scene.sources.size(),
               scene.sources.size() == 1 ? "source" : "sources", separation.kind);
    for (const Source& source : scene.sources)
        fmt::print("  {:<7} {:>6.1f} degrees  {}\n", source.file.filename().string(),
                   source.home().azimuth.value, printable(source.name));
}

} // namespace acousma
