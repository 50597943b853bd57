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

double within_range(Automated what, double value) {
    const Control::Span allowed = control_of(what).allowed;
    return std::clamp(value, what == Automated::gain ? faintest_fader.value : allowed.lowest,
                      allowed.highest);
}

} // namespace

void add_curve_point(Scene& scene, SourceId id, Automated what, const CurvePoint& point) {
    if (Source* source = scene.find(id))
        source->automation.curve(what).edit([&](Curve& curve) {
            curve.insert(std::ranges::upper_bound(curve, point.time, {}, &CurvePoint::time),
                         {point.time, within_range(what, point.value)});
        });
}

void move_curve_point(Scene& scene, SourceId id, Automated what, std::size_t index, const CurvePoint& to) {
    if (Source* source = scene.find(id))
        move_point(source->automation.curve(what), index, {to.time, within_range(what, to.value)});
}

void remove_curve_point(Scene& scene, SourceId id, Automated what, std::size_t index) {
    if (Source* source = scene.find(id))
        remove_point(source->automation.curve(what), index);
}

void change_control(Scene& scene, SourceIds ids, Automated what, double change) {
    if (what == Automated::gain)
        return change_gain(scene, ids, {change});
    for_sources(scene, ids, [&](Source& source) {
        double& value = control_of(what).field(source.mix);
        if (source.automation.points(what).empty())
            value = within_range(what, value + change);
        source.automation.curve(what).edit([&](Curve& curve) {
            for (CurvePoint& point : curve)
                point.value = within_range(what, point.value + change);
        });
    });
}

double control_at(const Source& source, Automated what, Seconds time) {
    const double set = control_of(what).of(source.mix);
    const std::optional<double> curve = source.automation.value_at(what, time);
    return what == Automated::gain ? set + curve.value_or(0) : curve.value_or(set);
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

void leave_paths(Scene& scene, SourceIds ids, Seconds playhead) {
    for_sources(scene, ids, [&](Source& source) { source.leave_path(playhead); });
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
