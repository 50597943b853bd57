#include "app/tasks/separating.hpp"

#include "app/scene/ambience.hpp"
#include "app/scene/entities.hpp"
#include "audio/core/parallel.hpp"
#include "audio/files/sound_writer.hpp"

#include <fmt/format.h>

#include <deque>

namespace acousma {
namespace {

/// Hands all the sound of the scene's sources to a sink.
using StemSupply = std::function<void(const StemSink&)>;

/// Writes the stems and the scene, and lets them appear only when all are whole.
void write_separation(const Clip& recording, const StemSupply& supply, Scene& scene,
                      const std::filesystem::path& input, const std::filesystem::path& folder) {
    const PendingFolder made(folder);
    std::deque<SoundWriter> writers;
    for (Source& source : scene.sources) {
        source.file = folder / fmt::format("{}.wav", writers.size() + 1);
        refuse_to_overwrite(input, source.file);
        writers.emplace_back(source.file, SoundFormat{recording.rate(), 2, recording.frames()});
    }
    PendingFile json(folder / "scene.json");
    json.write(scene_text({scene}, json.target()));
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

Separation separation_of(const ReadRecording& read, const SeparationRequest& request, const SongModel& model,
                         const Progress& progress) {
    if (read.informed)
        return {read.informed, entities_of(*read.informed), "an informed mix"};
    const Analysis analysis =
        read.analysis
            ? *read.analysis
            : analyse(as_stereo(read.sound.clip), {.recording = Recording::panned, .azimuths = {Degrees{0}}});
    const Plan plan = request.method == Method::best && !request.reading.locate.count
                          ? plan_entities(*analysis.recording, analysis.found, progress, model)
                          : plan_directions(request.method, analysis.found, analysis.recording->rate());
    const Recording recording = analysis.found.directions.recording;
    return {plan.separator, entities_of(plan, recording),
            std::array{"a panned recording", "a binaural recording",
                       "a spaced recording"}[static_cast<std::size_t>(recording)]};
}

} // namespace

Separated separate_into(const std::filesystem::path& file, const std::filesystem::path& folder,
                        const SeparationRequest& request, const SongModel& model,
                        const std::function<void(const std::string&)>& tell, const Progress& progress) {
    const ReadRecording read = read_recording(file, request.reading, progress.part(0, 0.05));
    std::ranges::for_each(read.notices, tell);
    const Separation separation = separation_of(read, request, model, progress.part(0.05, 0.2));
    const SharedClip recording = as_stereo(read.sound.clip);
    Scene scene;
    scene.sources = separation.entities;
    scene.title = read.sound.title;
    scene.artist = read.sound.artist;
    StemSupply supply = [&](const StemSink& sink) {
        separate(*recording, *separation.separator, sink, progress.part(0.2, 1));
    };
    if (request.ambience) {
        scene.sources = playing(
            scene.sources, separate_to_spools(*recording, *separation.separator, progress.part(0.2, 0.7)));
        take_room_off(scene, dried(scene.sources, progress.part(0.7, 1)));
        supply = [&](const StemSink& sink) { read_out(scene, recording->frames(), sink); };
    }
    write_separation(*recording, supply, scene, file, folder);
    return {scene, separation.kind};
}

} // namespace acousma
