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

Decibels Automation::gain_at(Seconds time) const noexcept {
    if (gains->empty())
        return {};
    const auto next = std::ranges::upper_bound(*gains, time, {}, &GainPoint::time);
    if (next == gains->begin())
        return next->gain;
    const GainPoint& last = *(next - 1);
    if (next == gains->end())
        return last.gain;
    return last.gain + (next->gain - last.gain) * ((time - last.time) / (next->time - last.time));
}

void Automation::delay_by(Seconds change) {
    const auto delay = [change](auto& points) {
        for (auto& point : points)
            point.time = std::clamp(point.time + change, -latest_time, latest_time);
    };
    path.edit(delay);
    gains.edit(delay);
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
