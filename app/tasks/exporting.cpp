#include "app/tasks/exporting.hpp"

#include "app/formats/informed_file.hpp"
#include "app/formats/scene_storage.hpp"
#include "app/scene/karaoke.hpp"
#include "audio/core/computed_clip.hpp"
#include "audio/files/file_headers.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// What a mix is, for its title.
std::string version_name(const Scene& scene) {
    const auto is_heard = [&](const Source& source) { return scene.audible(source); };
    const auto is_karaoke = [&](const Source& source) {
        return is_heard(source) == (source.part != SongPart::lead);
    };
    if (has_lead(scene) && std::ranges::all_of(scene.sources, is_karaoke))
        return "Karaoke";
    if (scene.sources.size() > 1 && std::ranges::count_if(scene.sources, is_heard) == 1)
        return std::ranges::find_if(scene.sources, is_heard)->name;
    return "Remix";
}

SoundFormat format_for(const Playback& playback, int rate, Frames length, const RenderSettings& settings) {
    return {.rate = rate,
            .channels = playback.channels(),
            .frames = length,
            .samples = settings.samples,
            .roles = playback.channels() > 2 ? playback.channel_roles() : std::vector<SpeakerRole>(),
            .comment = playback.ambisonic_order > 0 ? ambix_comment(playback.channels()) : ""};
}

} // namespace

RenderReport export_mix(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                        const RenderSettings& settings, const Progress& progress) {
    refuse_to_overwrite(scene, file);
    if (scene.sources.empty() || scene.is_live())
        throw Error(file, "there is nothing to render: the scene has no recorded source");
    if (extension_of(file) == ".amb")
        throw Error(file, "that ending is for Furse-Malham B-format, which is not rendered; use .wav");
    const int rate = writable_rate(file, export_rate(scene));
    const TimeMap times = scene.time_map();
    const Frames whole = extent_of(scene, playback, rate).end;
    const Extent extent{times.frame_at(settings.from, rate),
                        settings.to ? std::min(times.frame_at(*settings.to, rate), whole) : whole};
    const Frames length = extent.end - extent.first;
    if (length <= 0)
        throw Error(file, fmt::format("there is nothing to render from {:g} s on: the range ends at {:.3f} s",
                                      settings.from.value, times.time_of(extent.end, rate).value));
    Tags tags = tags_of(scene).for_version(version_name(scene));
    if (tags.time_reference)
        tags.time_reference = *tags.time_reference + settings.from;
    TaggedWriter writer(file, format_for(playback, rate, length, settings), tags);
    const auto write = [&](const Buffer& batch, Frames first, Frames count) {
        writer.write(batch, first, count);
    };
    const Decibels limiting = render_offline(scene, playback, rate, extent, write, progress);
    writer.commit();
    return {rate, playback.channels(), duration_of(length, rate), limiting};
}

RenderReport export_in_turn(const SceneSupply& next, int least_rate, const Playback& playback,
                            const std::filesystem::path& file, const RenderSettings& settings,
                            const Progress& progress) {
    std::optional<Scene> scene = next();
    if (!scene)
        throw Error(file, "there is nothing to render: no song could be opened");
    const int rate = writable_rate(file, std::max(export_rate(*scene), least_rate));
    const std::string version = version_name(*scene);
    SongSplicer splicer(playback, rate);
    Decibels limiting;
    Tags tags = tags_of(*scene);
    for (; scene; scene = next()) {
        refuse_to_overwrite(*scene, file);
        tags = common_tags(std::array{tags, tags_of(*scene)});
        limiting = std::max(limiting, splicer.add(*scene, progress));
    }
    if (tags.text("TITLE").empty())
        tags.set("TITLE", tags.text("ALBUM"));
    const SharedClip sound = splicer.clip();
    TaggedWriter writer(file, format_for(playback, rate, sound->frames(), settings),
                        tags.for_version(version));
    write_within_full_scale(writer, *sound);
    writer.commit();
    return {rate, playback.channels(), sound->duration(), limiting};
}

void export_stems(const Scene& scene, const std::filesystem::path& folder, const Progress& progress) {
    if (scene.is_live() || scene.sources.empty())
        throw Error(folder, "the scene has no recorded source to export");
    const int rate = export_rate(scene);
    const Tags tags = tags_of(scene);
    StemFiles stems(folder);
    for (const Source& source : scene.sources) {
        const auto read = [sound = at_rate(source.audio(), rate), entry = frames_in(source.start(), rate)](
                              Frames start, std::size_t count) { return sound->read(start - entry, count); };
        stems.add(source.name,
                  computed_clip(rate, source.channels(), frames_in(scene.duration(), rate), read),
                  tags.for_version(source.name));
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
    const int rate = export_rate(scene);
    const double share = 0.5 / static_cast<double>(heard.size());
    std::vector<NamedStem> stems;
    for (Scene alone = scene; const Source& source : heard) {
        alone.sources = {source};
        const double done = share * static_cast<double>(stems.size());
        stems.push_back({source.name, rendered_clip(alone, {preset_layout("stereo")}, rate,
                                                    progress.part(done, done + share))});
    }
    return write_informed_mix(stems, {file}, tags_of(scene).for_version(version_name(scene)),
                              progress.part(0.5, 1));
}

} // namespace acousma
