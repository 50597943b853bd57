#include "app/scene/automation_operations.hpp"

namespace acousma {
namespace {

/// Calls `change(points, iterator)` if there is such a point.
template <class Point, class Change>
void edit_point(Shared<std::vector<Point>>& points, std::size_t index, const Change& change) {
    if (index < points->size())
        points.edit(
            [&](std::vector<Point>& all) { change(all, all.begin() + static_cast<std::ptrdiff_t>(index)); });
}

template <class Point>
void move_point(Shared<std::vector<Point>>& points, std::size_t index, const Point& to) {
    edit_point(points, index, [&](std::vector<Point>& all, auto point) {
        *point = to;
        point->time = std::clamp(to.time, point == all.begin() ? -latest_time : (point - 1)->time,
                                 point + 1 == all.end() ? latest_time : (point + 1)->time);
    });
}

template <class Point>
void remove_point(Shared<std::vector<Point>>& points, std::size_t index) {
    edit_point(points, index, [](std::vector<Point>& all, auto point) { all.erase(point); });
}

GainPoint within_fader(const GainPoint& point) {
    return {point.time, std::clamp(point.gain, faintest_fader, highest_gain)};
}

/// In the place of any that lie after `since` and not after it.
void write_gain_point(Source& source, const GainPoint& point, Seconds since) {
    source.automation.gains.edit([&](GainCurve& curve) {
        std::erase_if(curve,
                      [&](const GainPoint& old) { return old.time > since && old.time <= point.time; });
        curve.insert(std::ranges::upper_bound(curve, point.time, {}, &GainPoint::time), within_fader(point));
    });
}

} // namespace

void add_gain_point(Scene& scene, SourceId id, const GainPoint& point) {
    if (Source* source = scene.find(id))
        write_gain_point(*source, point, point.time);
}

void move_gain_point(Scene& scene, SourceId id, std::size_t index, const GainPoint& to) {
    if (Source* source = scene.find(id))
        move_point(source->automation.gains, index, within_fader(to));
}

void remove_gain_point(Scene& scene, SourceId id, std::size_t index) {
    if (Source* source = scene.find(id))
        remove_point(source->automation.gains, index);
}

void record_gain(Scene& scene, SourceIds ids, TimeRange during, Decibels change) {
    for_sources(scene, ids, [&](Source& source) {
        if (source.automation.gains->empty())
            source.automation.gains = GainCurve{{during.start, {}}};
        write_gain_point(source, {during.end, source.automation.gain_at(during.end) + change}, during.start);
    });
}

void add_keyframe(Scene& scene, SourceId id, const Keyframe& key) {
    Source* source = scene.find(id);
    if (source == nullptr)
        return;
    Path path = *source->automation.path;
    if (path.empty())
        path = {{std::min(source->start(), key.time), source->mix.position}};
    set_keyframe(path, key.time, within_reach(key.position));
    set_path(scene, id, path);
}

void move_keyframe(Scene& scene, SourceId id, std::size_t index, const Keyframe& to) {
    if (Source* source = scene.find(id))
        move_point(source->automation.path, index, {to.time, within_reach(to.position)});
}

void remove_keyframe(Scene& scene, SourceId id, std::size_t index) {
    if (Source* source = scene.find(id))
        remove_point(source->automation.path, index);
}

void set_path(Scene& scene, SourceId id, const Path& path) {
    if (Source* source = scene.find(id))
        source->automation.path = path;
    follow_path(scene, id);
}

void follow_path(Scene& scene, SourceId id) {
    if (Source* source = scene.find(id))
        source->automation.off_path = false;
}

void set_straight(Scene& scene, SourceId id, bool straight) {
    if (Source* source = scene.find(id))
        source->automation.straight = straight;
}

void set_orbit(Scene& scene, SourceId id, Orbit orbit, Seconds playhead) {
    constexpr Seconds shortest{0.01};
    const Source* source = scene.find(id);
    if (source == nullptr || abs(orbit.period) < shortest)
        return;
    orbit.end = std::max(orbit.end, orbit.start + shortest);
    const auto turned_by = [&](Seconds time) { return Degrees{360} * ((time - orbit.start) / orbit.period); };
    Position first = source->position_at(playhead);
    first.azimuth = wrapped(first.azimuth - turned_by(std::clamp(playhead, orbit.start, orbit.end)));
    Position last = first;
    last.azimuth = first.azimuth + turned_by(orbit.end);
    stand_still(scene, id, playhead);
    set_path(scene, id, {{orbit.start, first}, {orbit.end, last}});
}

void stand_still(Scene& scene, SourceId id, Seconds playhead) {
    if (Source* source = scene.find(id)) {
        source->mix.position = source->position_at(playhead);
        source->mix.position.azimuth = wrapped(source->mix.position.azimuth);
    }
    set_path(scene, id, {});
    set_straight(scene, id, false);
}

} // namespace acousma
