#include "app/tasks/exporting.hpp"

#include "app/engine/normalising.hpp"
#include "app/engine/object_render.hpp"
#include "app/formats/adm_file.hpp"
#include "app/formats/informed_file.hpp"
#include "app/formats/scene_storage.hpp"
#include "app/scene/karaoke.hpp"
#include "app/tasks/finding_music.hpp"
#include "audio/core/computed_clip.hpp"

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

void refuse_to_overwrite(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                         const Delivery& delivery) {
    refuse_to_overwrite(scene, file);
    for (const auto& [channel, mono] : split_files(file, playback))
        if (delivery.split)
            refuse_to_overwrite(scene, mono);
}

/// The frames that are asked for.
Extent extent_to_export(const Scene& scene, const Playback& playback, int rate,
                        const std::filesystem::path& file, const RenderSettings& settings) {
    if (assets_of(scene).empty() || scene.is_live())
        throw Error(file, "there is nothing to render: the scene has no recorded source");
    if (settings.delivery.picture &&
        (scene.time_map() != TimeMap(1) || settings.from != Seconds() || settings.to))
        throw Error(
            file, "the picture is copied whole, so the sound can have no other speed or rhythm and no range; "
                  "for sound alone use .m4a or .flac");
    const TimeMap times = scene.time_map();
    const Frames whole = extent_of(scene, playback, rate).end;
    const Extent extent{times.frame_at(settings.from, rate),
                        settings.to ? std::min(times.frame_at(*settings.to, rate), whole) : whole};
    if (extent.end <= extent.first)
        throw Error(file, fmt::format("there is nothing to render from {:g} s on: the range ends at {:.3f} s",
                                      settings.from.value, times.time_of(extent.end, rate).value));
    return extent;
}

Tags tags_to_export(const Scene& scene, const RenderSettings& settings) {
    Tags tags = tags_of(scene).for_version(version_name(scene));
    if (tags.time_reference)
        tags.time_reference = *tags.time_reference + settings.from;
    return tags;
}

/// A mix that is to have a loudness gets a limiter of its own, so the renderer's is kept out.
Scene with_headroom(Scene scene) {
    scene.gain = scene.gain - limiter_headroom;
    return scene;
}

/// Undoes `with_headroom`, since the gate of BS.1770 would take a quiet mix for silence.
SharedClip without_headroom(const SharedClip& mix) {
    return with_gain(mix, amplitude(limiter_headroom));
}

} // namespace

void check_export(const Playback& playback, const std::filesystem::path& file,
                  const RenderSettings& settings) {
    if (settings.delivery.picture)
        refuse_to_overwrite(settings.delivery.picture->video, file);
    open_mix_writer(file, settings.delivery, playback, delivery_rate(file, settings.delivery, 48000), 0, {});
}

RenderReport export_mix(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                        const RenderSettings& settings, const Progress& progress) {
    refuse_to_overwrite(scene, playback, file, settings.delivery);
    check_export(playback, file, settings);
    if (scene.awaits_beats())
        return export_mix(with_beats_if_needed(scene, progress.part(0, 0.4)), playback, file, settings,
                          progress.part(0.4, 1));
    const int rate = delivery_rate(file, settings.delivery, export_rate(scene));
    const Extent extent = extent_to_export(scene, playback, rate, file, settings);
    const Destination to{file, settings.delivery, playback, tags_to_export(scene, settings)};
    if (settings.loudness) {
        Spool spool(rate, playback.channels());
        render_offline(with_headroom(scene), playback, rate, extent, sink_into(spool), progress.part(0, 0.5));
        return deliver_at(*settings.loudness, without_headroom(spool.clip()), to, progress.part(0.5, 1));
    }
    const auto supply = [&](const RenderSink& take, const Progress& rendering) {
        return render_offline(scene, playback, rate, extent, take, rendering);
    };
    return deliver(supply, rate, extent.end - extent.first, to, progress);
}

void check_object_export(const std::filesystem::path& file, const RenderSettings& settings) {
    const Delivery& delivery = settings.delivery;
    if (settings.loudness || delivery.split || delivery.picture || delivery.codec)
        throw Error(file,
                    "objects have no loudspeakers yet, so they take no loudness, split or picture; choose "
                    "a layout such as 5.1");
    check_adm_file(file, delivery.samples);
}

RenderReport export_objects(const Scene& scene, const std::filesystem::path& file,
                            const RenderSettings& settings, const Progress& progress) {
    refuse_to_overwrite(scene, file);
    check_object_export(file, settings);
    if (scene.awaits_beats())
        return export_objects(with_beats_if_needed(scene, progress.part(0, 0.4)), file, settings,
                              progress.part(0.4, 1));
    const Playback surround{preset_layout("5.1")};
    const int rate = delivery_rate(file, settings.delivery, export_rate(scene));
    const Extent extent = extent_to_export(scene, surround, rate, file, settings);
    const std::vector<SoundObject> objects = render_objects(scene, rate, extent, progress.part(0, 0.5));
    if (objects.empty())
        throw Error(file, "there is nothing to render: every source is muted");
    Spool spool(rate, surround.channels());
    render_offline(with_headroom(scene), surround, rate, extent, sink_into(spool), progress.part(0.5, 0.75));
    RenderReport report{
        rate, 0, spool.clip()->duration(), {}, loudness_of(*without_headroom(spool.clip()), surround)};
    write_adm_file(file, objects, settings.delivery.samples, tags_to_export(scene, settings),
                   progress.part(0.75, 1));
    for (const SoundObject& object : objects)
        report.channels += object.tracks.size();
    if (report.loudness.true_peak > Decibels{0})
        report.notices.emplace_back(
            "objects have no limiter, and these pass full scale on 5.1; turn the master down");
    return report;
}

RenderReport export_in_turn(const SceneSupply& next, int least_rate, const Playback& playback,
                            const std::filesystem::path& file, const RenderSettings& settings,
                            const Progress& progress) {
    std::optional<Scene> scene = next();
    if (!scene)
        throw Error(file, "there is nothing to render: no song could be opened");
    const int rate = delivery_rate(file, settings.delivery, std::max(export_rate(*scene), least_rate));
    const std::string version = version_name(*scene);
    SongSplicer splicer(playback, rate);
    Decibels limiting;
    Tags tags = tags_of(*scene);
    for (; scene; scene = next()) {
        refuse_to_overwrite(*scene, playback, file, settings.delivery);
        scene = with_beats_if_needed(*scene, progress);
        tags = common_tags(std::array{tags, tags_of(*scene)});
        limiting =
            std::max(limiting, splicer.add(settings.loudness ? with_headroom(*scene) : *scene, progress));
    }
    if (tags.text("TITLE").empty())
        tags.set("TITLE", tags.text("ALBUM"));
    const Destination to{file, settings.delivery, playback, tags.for_version(version)};
    if (settings.loudness)
        return deliver_at(*settings.loudness, without_headroom(splicer.clip()), to, progress);
    RenderReport report = deliver(splicer.clip(), to, progress);
    report.limiting = limiting;
    return report;
}

void export_stems(const Scene& scene, const std::filesystem::path& folder, const Progress& progress) {
    if (scene.is_live() || assets_of(scene).empty())
        throw Error(folder, "the scene has no recorded source to export");
    const int rate = export_rate(scene);
    const Tags tags = tags_of(scene);
    StemFiles stems(folder);
    for (const Source& source : scene.sources) {
        if (source.mix.role == Role::count_in || source.regions->empty())
            continue;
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
    std::erase_if(heard,
                  [&](const Source& source) { return !scene.audible(source) || source.regions->empty(); });
    if (heard.empty() || heard.size() > most_informed_stems)
        throw Error(file, "an informed mix holds 1 to 8 sources that are not muted, and this scene has " +
                              std::to_string(heard.size()));
    const int rate = export_rate(scene);
    const double share = 0.5 / static_cast<double>(heard.size());
    std::vector<NamedStem> stems;
    for (Scene alone = with_beats_if_needed(scene); const Source& source : heard) {
        alone.sources = {source};
        const double done = share * static_cast<double>(stems.size());
        stems.push_back({source.name, rendered_clip(alone, {preset_layout("stereo")}, rate,
                                                    progress.part(done, done + share))});
    }
    return write_informed_mix(stems, {file}, tags_of(scene).for_version(version_name(scene)),
                              progress.part(0.5, 1));
}

} // namespace acousma
