#include "app/scene/automation.hpp"

#include <algorithm>

namespace acousma {

Position Automation::position_at(Seconds time) const noexcept {
    const auto next = std::ranges::upper_bound(*path, time, {}, &Keyframe::time);
    if (!straight || next == path->begin() || next == path->end())
        return position_on(*path, time);
    const Keyframe& last = *(next - 1);
    const Vector3 from = last.position.point();
    return Position::of(from +
                        (next->position.point() - from) * ((time - last.time) / (next->time - last.time)));
}

std::optional<double> value_on(const Curve& all, Seconds time) noexcept {
    if (all.empty())
        return {};
    const auto next = std::ranges::upper_bound(all, time, {}, &CurvePoint::time);
    if (next == all.begin())
        return next->value;
    const CurvePoint& last = *(next - 1);
    if (next == all.end())
        return last.value;
    return last.value + (next->value - last.value) * ((time - last.time) / (next->time - last.time));
}

std::optional<Orbit> orbit_of(const Automation& automation) {
    if (automation.path->size() != 2 || automation.straight)
        return std::nullopt;
    const auto& [start, from] = automation.path->front();
    const auto& [end, to] = automation.path->back();
    if (from.distance != to.distance || from.elevation != to.elevation || from.azimuth == to.azimuth ||
        start == end)
        return std::nullopt;
    return Orbit{(end - start) * (Degrees{360} / (to.azimuth - from.azimuth)), start, end};
}

} // namespace acousma
