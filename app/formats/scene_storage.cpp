#include "app/formats/scene_storage.hpp"

#include "audio/files/output_set.hpp"

#include <fmt/format.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

void add_notice(Notices& notices, const std::string& notice) {
    if (!notice.empty() && std::ranges::count(notices, notice) == 0)
        notices.push_back(notice);
}

/// Where a sound is now, given one that the user has found again: others are likely to be beside it.
fs::path relocated(const fs::path& file, const Relocations& relocations) {
    std::error_code ignored;
    if (const auto found = relocations.find(file); found != relocations.end())
        return found->second;
    for (const auto& [was, now] : relocations)
        if (!fs::exists(file, ignored) && fs::exists(now.parent_path() / file.filename(), ignored))
            return now.parent_path() / file.filename();
    return file;
}

void note_overruns(const Scene& scene, Notices& notices) {
    for (const Source& source : scene.sources)
        for (const Region& region : *source.regions)
            if ((region.loop ? region.loop->end : region.offset + region.duration()) >
                region.asset.duration() + shortest_region)
                add_notice(notices,
                           fmt::format("{} lasts {:.3f} s; a region runs past its end, and is silent there",
                                       region.asset.file().filename().string(),
                                       region.asset.duration().value));
}

/// Whatever the reader would refuse, such as too many sources or too long a file, is found by reading it.
void refuse_unreadable(const PendingFile& json) {
    try {
        read_scene_file(json.scratch());
    } catch (const Error& error) {
        throw Error(json.target(), "it is not saved, since it could not be opened again; remove some sources "
                                   "or shorten their paths" +
                                       std::string(error.what()).substr(json.scratch().string().size()));
    }
}

ReadSound sound_noting(const fs::path& file, bool all_channels, Notices& notices, const Progress& progress) {
    ReadSound sound = read_sound(file, {.all_channels = all_channels}, progress);
    add_notice(notices, sound.notice);
    return sound;
}

Asset marked_if_folded(const Asset& asset, const ReadSound& sound) {
    return sound.is_folded ? asset.marked_as_folded() : asset;
}

using MakeAsset = std::function<Asset(const ReadSound&, const fs::path&)>;

/// Opens the sounds of a scene's sources, each file once in each way that it is read.
class SoundOpener {
public:
    SoundOpener(MakeAsset make, fs::path scene_file, const Relocations& relocations, Notices& notices)
        : make_(std::move(make)), scene_file_(std::move(scene_file)), relocations_(&relocations),
          notices_(&notices) {}

    /// A file of more than two channels is folded down, unless the scene or the file says what they are.
    void open(Source& source, const Progress& progress) {
        Regions regions = *source.regions;
        for (Region& region : regions) {
            const Sound* sound = &sound_of(region.asset, !region.asset.is_folded(), progress);
            const std::size_t channels = sound->asset.clip()->channels();
            if (const auto declared = declared_format(sound->layout, channels);
                declared && channels > 2 && !source.format && regions.size() == 1)
                source.format = *declared;
            if (channels > 2 && !source.format) {
                sound = &sound_of(region.asset, false, progress);
                add_notice(*notices_,
                           "to keep a sound's channels, give its source \"channels\" in the scene");
            }
            if (source.input ? channels != 1 : source.format && !(*source.format)->fits(channels))
                throw Error(scene_file_, fmt::format("{} has {} channels, which do not fit {}",
                                                     region.asset.file().filename().string(), channels,
                                                     source.format ? (*source.format)->name() : "an input"));
            region.asset = sound->asset;
        }
        const auto channels = [](const Region& region) { return region.asset.clip()->channels(); };
        if (source.format &&
            std::ranges::count(regions, channels_of(regions), channels) != std::ssize(regions))
            throw Error(scene_file_,
                        fmt::format("the regions of \"{}\" differ in their channels", source.name));
        source.regions = std::move(regions);
    }

private:
    struct Sound {
        Asset asset;
        ChannelLayout layout;
    };

    const Sound& sound_of(const Asset& named, bool all_channels, const Progress& progress) {
        const std::pair key{named.id(), all_channels};
        if (const auto known = sounds_.find(key); known != sounds_.end())
            return known->second;
        const fs::path file = relocated(named.file(), *relocations_);
        if (std::error_code ignored; !fs::exists(file, ignored))
            throw MissingSound(scene_file_, named.file());
        try {
            const ReadSound sound = sound_noting(file, all_channels, *notices_, progress);
            return sounds_.emplace(key, Sound{make_(sound, file), sound.layout}).first->second;
        } catch (const Error& error) {
            throw Error(scene_file_, std::string("a source cannot be opened: ") + error.what());
        }
    }

    MakeAsset make_;
    fs::path scene_file_;
    const Relocations* relocations_;
    Notices* notices_;
    std::map<std::pair<AssetId, bool>, Sound> sounds_;
};

SceneFile load_with(const MakeAsset& make, const fs::path& file, Notices& notices, const Progress& progress,
                    const Relocations& relocations) {
    SceneFile content = read_scene_file(file);
    SoundOpener opener(make, file, relocations, notices);
    const auto count = static_cast<double>(content.scene.sources.size());
    for (double done = 0; Source & source : content.scene.sources) {
        opener.open(source, progress.part(done / count, (done + 1) / count));
        ++done;
    }
    if (Scene& scene = content.scene;
        content.version == 1 && !scene.sources.empty() && scene.sources.front().rate() != export_rate(scene))
        scene.rate = scene.sources.front().rate(); // as version 1 was rendered
    note_overruns(content.scene, notices);
    try {
        check_limits(content.scene);
    } catch (const Error& error) {
        throw Error(file, error.what());
    }
    return content;
}

} // namespace

Asset asset_of(const ReadSound& sound, const fs::path& file) {
    return marked_if_folded(Asset(sound.clip, sound.is_default_track ? file : fs::path(), read_tags(file)),
                            sound);
}

Asset open_asset(const fs::path& file, Notices& notices, const Progress& progress) {
    return asset_of(sound_noting(file, false, notices, progress), file);
}

Source source_playing(const ReadSound& sound, const fs::path& file) {
    Source source = source_playing(file.stem().string(), asset_of(sound, file));
    const std::size_t channels = sound.clip->channels();
    if (channels > most_speakers)
        throw Error(file,
                    fmt::format("it has {} channels, and at most {} can be played", channels, most_speakers));
    if (channels > 2)
        source.format = likeliest_format(sound.layout, channels);
    return source;
}

Source open_source(const fs::path& file, Notices& notices, const Progress& progress) {
    return source_playing(sound_noting(file, true, notices, progress), file);
}

SceneFile load_scene_file(const fs::path& file, Notices& notices, const Progress& progress,
                          const Relocations& relocations) {
    const auto make = [](const ReadSound& sound, const fs::path& named) { return asset_of(sound, named); };
    return load_with(make, file, notices, progress, relocations);
}

SceneFile load_scene_to_render(const fs::path& file, Notices& notices, const Progress& progress) {
    const auto make = [](const ReadSound& sound, const fs::path& named) {
        return marked_if_folded(Asset::unhashed(sound.clip, named, read_tags(named)), sound);
    };
    return load_with(make, file, notices, progress, {});
}

void use_stored_files(Scene& scene, const StoredAssets& stored) {
    exchange_assets(scene, [&](const Asset& asset) {
        const auto found = stored.find(asset.id());
        return found == stored.end() ? asset : asset.stored_in(found->second);
    });
}

StoredAssets save_scene(SceneFile content, const fs::path& file, const Progress& progress,
                        StemStorage storage) {
    Scene& scene = content.scene;
    if (scene.is_live())
        throw Error(file, "live input has no recording to save");
    refuse_to_overwrite(scene, file);

    OutputSet outputs;
    PendingFile json(file);
    StemFiles stems(fs::absolute(file).parent_path() / (file.stem().string() + "-stems"), storage);
    const Tags song = tags_of(scene);
    StoredAssets written;
    std::error_code ignored;
    for (const Source& source : scene.sources)
        for (const Region& region : *source.regions)
            if (!written.contains(region.asset.id()) && !fs::exists(region.asset.file(), ignored))
                written[region.asset.id()] =
                    stems.add(source.name, region.asset.clip(),
                              (source.is_entity() ? song : region.asset.tags()).for_version(source.name));
    use_stored_files(scene, written);
    json.write(scene_text(content, file));
    refuse_unreadable(json);
    stems.write(progress);
    stems.commit();
    json.commit();
    outputs.commit();
    return written;
}

void refuse_to_overwrite(const Scene& scene, const fs::path& output) {
    for (const Asset& asset : assets_of(scene))
        refuse_to_overwrite(asset.file(), output);
}

} // namespace acousma
