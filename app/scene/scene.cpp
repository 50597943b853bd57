#include "app/scene/scene.hpp"

#include "audio/core/error.hpp"

#include <fmt/format.h>

#include <set>

namespace acousma {

Source* Scene::find(SourceId id) noexcept {
    const auto found = std::ranges::find(sources, id, &Source::id);
    return found == sources.end() ? nullptr : &*found;
}

const Source* Scene::find(SourceId id) const noexcept {
    const auto found = std::ranges::find(sources, id, &Source::id);
    return found == sources.end() ? nullptr : &*found;
}

Transform Scene::transform_of(const Source& source) const noexcept {
    Transform transform = source.mix.transform;
    transform.pitch +=
        source.part == SongPart::percussion || source.is_metronome() || source.input ? 0 : pitch;
    return transform;
}

Seconds Scene::duration() const {
    Seconds longest;
    for (const Source& source : sources)
        longest = std::max(longest, range_of(*source.regions).end);
    return longest;
}

bool Scene::is_live() const {
    return std::ranges::any_of(sources, [](const Source& source) { return source.live_slot.has_value(); });
}

std::size_t Scene::inputs() const noexcept {
    std::size_t highest = 0;
    for (const Source& source : sources)
        highest = std::max(highest, source.input.value_or(0));
    return highest;
}

bool Scene::audible(const Source& source) const noexcept {
    return !source.mix.mute && (source.mix.solo || std::ranges::none_of(sources, &Mix::solo, &Source::mix));
}

void Scene::remove_empty_sources() {
    std::erase_if(sources, [](const Source& source) {
        return source.regions->empty() && !source.live_slot && !source.input;
    });
}

void check_limits(const Scene& scene) {
    const auto check = [](std::size_t count, std::size_t most, const char* holder, const char* things) {
        if (count > most)
            throw Error(fmt::format("{} holds at most {} {}", holder, most, things));
    };
    check(scene.sources.size(), most_scene_sources, "A scene", "sources");
    check(scene.markers->size(), most_markers, "A scene", "markers");
    check(scene.music().grid.beats.size(), most_beats, "A scene", "beats");
    check(scene.cues->size(), most_snapshots, "A scene", "snapshots");
    check(scene.inputs(), most_inputs, "A scene", "inputs");
    const bool live = scene.is_live();
    for (const Source& source : scene.sources) {
        check(source.regions->size(), most_regions, "A source", "regions");
        check(source.automation.path->size(), most_keyframes, "A path", "keyframes");
        for (const Automated what : all_automated)
            check(source.automation.points(what).size(), most_keyframes, "A curve", "points");
        check(source.sends->size(), most_sends, "A source", "faders to groups");
        if (live && !source.live_slot)
            throw Error("Sounds cannot be added to a live input");
    }
    if (scene.duration() > latest_time)
        throw Error(fmt::format("A scene lasts at most {:.0f} s", latest_time.value));
}

bool same_regions(const Scene& a, const Scene& b) {
    const auto sound = [](const Source& source) { return std::tie(source.id, source.regions); };
    return std::ranges::equal(a.sources, b.sources, {}, sound, sound);
}

int export_rate(const Scene& scene) {
    int highest = 0;
    for (const Source& source : scene.sources)
        highest = std::max(highest, source.rate());
    return scene.rate.value_or(highest > 0 ? highest : 48000);
}

Tags tags_of(const Scene& scene) {
    std::vector<Tags> sounds;
    std::ranges::transform(assets_of(scene), std::back_inserter(sounds), &Asset::tags);
    if (scene.tags == Tags())
        return common_tags(sounds);
    Tags tags = scene.tags;
    for (const Tags& sound : sounds)
        if (tags.cover->empty() && sound.text("ALBUM") == tags.text("ALBUM") &&
            sound.text("TITLE").starts_with(tags.text("TITLE")))
            tags.cover = sound.cover;
    return tags;
}

Scene original_of(Scene scene) {
    const bool has_entities = std::ranges::any_of(scene.sources, &Source::is_entity);
    scene.yaw = {};
    scene.tilt = {};
    scene.seat = Scene().seat;
    scene.room.on = false;
    scene.upmix = false;
    for (Source& source : scene.sources) {
        if (source.is_metronome())
            continue;
        const Role role = source.mix.role;
        source.mix = {};
        source.mix.role = role;
        source.mix.position = source.home();
        source.mix.mute = has_entities && !source.is_entity() && role == Role::source;
        source.automation = {};
        source.sends = {};
        source.output.reset();
    }
    return scene;
}

std::vector<Asset> assets_of(const Scene& scene) {
    std::vector<Asset> assets;
    std::set<std::pair<AssetId, std::string>> seen;
    for (const Source& source : scene.sources)
        for (const Region& region : *source.regions)
            if (seen.emplace(region.asset.id(), region.asset.file()).second)
                assets.push_back(region.asset);
    return assets;
}

void exchange_assets(Scene& scene, const std::function<Asset(const Asset&)>& exchange) {
    for (Source& source : scene.sources)
        source.regions.edit([&](Regions& regions) {
            for (Region& region : regions)
                region.asset = exchange(region.asset);
        });
}

} // namespace acousma
