#include "app/tasks/exporting.hpp"

#include "app/formats/informed_file.hpp"
#include "app/formats/scene_storage.hpp"
#include "audio/core/computed_clip.hpp"

namespace acousma {

RenderReport export_mix(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                        const RenderSettings& settings, const Progress& progress) {
    refuse_to_overwrite(scene, file);
    return render_file(scene, playback, file, settings, progress);
}

void export_stems(const Scene& scene, const std::filesystem::path& folder, const Progress& progress) {
    if (scene.is_live() || scene.sources.empty())
        throw Error(folder, "the scene has no recorded source to export");
    const int rate = std::ranges::max(scene.sources, {}, &Source::rate).rate();
    StemFiles stems(folder);
    for (const Source& source : scene.sources) {
        const auto read = [sound = at_rate(source.audio(), rate), entry = frames_in(source.start(), rate)](
                              Frames start, std::size_t count) { return sound->read(start - entry, count); };
        stems.add(source.name,
                  computed_clip(rate, source.channels(), frames_in(scene.duration(), rate), read));
    }
    stems.write(progress);
    stems.commit();
}

MixReport export_informed_mix(const Scene& scene, const std::filesystem::path& file,
                              const Progress& progress) {
    refuse_to_overwrite(scene, file);
    std::vector<Source> heard = scene.sources;
    std::erase_if(heard, [&](const Source& source) { return !scene.audible(source) || source.live_slot; });
    if (heard.empty() || heard.size() > most_informed_stems)
        throw Error(file, "an informed mix holds 1 to 8 sources that are not muted, and this scene has " +
                              std::to_string(heard.size()));
    const int rate = heard.front().rate();
    const double share = 0.5 / static_cast<double>(heard.size());
    std::vector<NamedStem> stems;
    for (Scene alone = scene; const Source& source : heard) {
        alone.sources = {source};
        const double done = share * static_cast<double>(stems.size());
        stems.push_back({source.name, rendered_clip(alone, {preset_layout("stereo")}, rate,
                                                    progress.part(done, done + share))});
    }
    return write_informed_mix(stems, {file}, progress.part(0.5, 1));
}

} // namespace acousma
