#include "app/scene/scene.hpp"

#include <atomic>
#include <utility>

namespace acousma {

SourceId new_source_id() {
    static std::atomic<SourceId> last = 0;
    return ++last;
}

void Source::move_by(const Position& change) {
    const auto move = [&](Position& place) {
        place = {place.azimuth + change.azimuth,
                 std::clamp(place.elevation + change.elevation, Degrees{-90}, Degrees{90}),
                 std::clamp(place.distance + change.distance, Metres{0}, furthest_distance)};
    };
    move(position);
    position.azimuth = wrapped(position.azimuth);
    if (on_path())
        std::ranges::for_each(path, move, &Keyframe::position);
}

void Source::go_home() {
    position = home();
    leave_path();
    spread = 0;
}

Source* Scene::find(SourceId id) noexcept {
    const auto found = std::ranges::find(sources, id, &Source::id);
    return found == sources.end() ? nullptr : &*found;
}

const Source* Scene::find(SourceId id) const noexcept {
    const auto found = std::ranges::find(sources, id, &Source::id);
    return found == sources.end() ? nullptr : &*found;
}

Transform Scene::transform_of(const Source& source) const noexcept {
    Transform transform = source.transform;
    transform.pitch += source.part == SongPart::percussion ? 0 : pitch;
    return transform;
}

Seconds Scene::duration() const {
    Seconds longest;
    for (const Source& source : sources)
        for (const SharedClip& part : source.parts)
            longest = std::max(longest, source.start + part->duration());
    return longest * stretch;
}

bool Scene::is_live() const {
    return std::ranges::any_of(sources, [](const Source& source) { return source.live_slot.has_value(); });
}

bool Scene::audible(const Source& source) const noexcept {
    return !source.mute && (source.solo || std::ranges::none_of(sources, &Source::solo));
}

Scene original_of(Scene scene) {
    const bool has_entities =
        std::ranges::any_of(scene.sources, [](const Source& s) { return s.origin.has_value(); });
    scene.yaw = {};
    scene.tilt = {};
    scene.room.on = false;
    scene.pitch = 0;
    for (Source& source : scene.sources) {
        source.go_home();
        source.gain = {};
        source.gains.clear();
        source.transform = {};
        source.solo = false;
        source.mute = has_entities && !source.origin && source.role == Role::source;
    }
    return scene;
}

Source source_from_file(const std::filesystem::path& file, SharedClip clip) {
    Source source;
    source.name = file.stem().string();
    source.file = std::filesystem::absolute(file);
    source.parts = {std::move(clip)};
    return source;
}

} // namespace acousma
