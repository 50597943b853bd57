#include "app/cli/commands.hpp"

#include "app/cli/terminal.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/opening.hpp"
#include "app/scene/scene_file.hpp"
#include "audio/core/parallel.hpp"
#include "audio/files/open_sound.hpp"

#include <fmt/core.h>

#include <deque>

namespace acousma {
namespace {

/// Writes the stems and the scene, and lets them appear only when all are whole.
void write_separation(const Clip& recording, const Separator& separator, Scene& scene,
                      const SeparateOptions& options, const Progress& progress) {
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
    separate(recording, separator, write, progress);
    std::ranges::for_each(writers, &SoundWriter::close);
    std::ranges::for_each(writers, &SoundWriter::commit);
    json.commit();
}

} // namespace

void run_separate(const SeparateOptions& options) {
    const OpenedSound sound = open_sound(options.input, terminal_progress("Reading"));
    if (!sound.notice.empty())
        tell(sound.notice);
    LocateOptions locate = options.locate;
    if (sound.clip->channels() == 1) {
        tell(mono_notice(options.input));
        locate = {.recording = Recording::panned, .azimuths = {Degrees{0}}};
    }
    const Analysis analysis = analyse(as_stereo(sound.clip), locate, terminal_progress("Locating"));
    const Directions& directions = analysis.found.directions;

    Scene scene;
    for (const Degrees azimuth : directions.azimuths)
        scene.sources.push_back(entity_at(azimuth, directions.recording));
    write_separation(*analysis.recording, *make_separator(options.method, analysis.found, sound.clip->rate()),
                     scene, options, terminal_progress("Separating"));

    fmt::print("{}: {} {} in a {} recording\n", (options.folder / "scene.json").string(),
               scene.sources.size(), scene.sources.size() == 1 ? "source" : "sources",
               directions.recording == Recording::panned ? "panned" : "binaural");
    for (const Source& source : scene.sources)
        fmt::print("  {:<7} {:>6.1f} degrees  {}\n", source.file.filename().string(),
                   source.home().azimuth.value, source.name);
}

} // namespace acousma
