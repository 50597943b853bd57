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

ReadSound sound_noting(const fs::path& file, Notices& notices, const Progress& progress) {
    ReadSound sound = read_sound(file, {}, progress);
    add_notice(notices, sound.notice);
    return sound;
}

using OpenAsset = std::function<Asset(const fs::path&, Notices&, const Progress&)>;

SceneFile load_with(const OpenAsset& open, const fs::path& file, Notices& notices, const Progress& progress,
                    const Relocations& relocations) {
    SceneFile content = read_scene_file(file);
    const std::vector<Asset> named = assets_of(content.scene);
    const auto count = static_cast<double>(named.size());
    std::map<AssetId, Asset> opened;
    for (const Asset& asset : named) {
        const fs::path sound = relocated(asset.file(), relocations);
        if (std::error_code ignored; !fs::exists(sound, ignored))
            throw MissingSound(file, asset.file());
        try {
            const auto done = static_cast<double>(opened.size());
            opened.emplace(asset.id(), open(sound, notices, progress.part(done / count, (done + 1) / count)));
        } catch (const Error& error) {
            throw Error(file, std::string("a source cannot be opened: ") + error.what());
        }
    }
    exchange_assets(content.scene, [&](const Asset& asset) { return opened.at(asset.id()); });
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
    return Asset(sound.clip, sound.is_default_track ? file : fs::path(), read_tags(file));
}

Asset open_asset(const fs::path& file, Notices& notices, const Progress& progress) {
    return asset_of(sound_noting(file, notices, progress), file);
}

Source open_source(const fs::path& file, Notices& notices, const Progress& progress) {
    return source_playing(file.stem().string(), open_asset(file, notices, progress));
}

SceneFile load_scene_file(const fs::path& file, Notices& notices, const Progress& progress,
                          const Relocations& relocations) {
    return load_with(open_asset, file, notices, progress, relocations);
}

SceneFile load_scene_to_render(const fs::path& file, Notices& notices, const Progress& progress) {
    const auto open = [](const fs::path& sound, Notices& told, const Progress& part) {
        return Asset::unhashed(sound_noting(sound, told, part).clip, sound, read_tags(sound));
    };
    return load_with(open, file, notices, progress, {});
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
