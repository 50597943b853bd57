#include "spatial/geometry/path.hpp"

#include <algorithm>

namespace acousma {
namespace {

void append_without_spin(Path& path, std::span<const Keyframe> more) {
    if (more.empty())
        return;
    const Degrees jump =
        path.empty() ? Degrees{} : more.front().position.azimuth - path.back().position.azimuth;
    for (Keyframe key : more) {
        key.position.azimuth = key.position.azimuth - (jump - wrapped(jump));
        path.push_back(key);
    }
}

} // namespace

Position position_on(std::span<const Keyframe> path, Seconds time) noexcept {
    const auto next = std::ranges::upper_bound(path, time, {}, &Keyframe::time);
    if (next == path.begin())
        return path.front().position;
    if (next == path.end())
        return path.back().position;
    const Keyframe& last = *(next - 1);
    const double share = (time - last.time) / (next->time - last.time);
    const auto between = [&](auto from, auto to) { return from + (to - from) * share; };
    return {between(last.position.azimuth, next->position.azimuth),
            between(last.position.elevation, next->position.elevation),
            between(last.position.distance, next->position.distance)};
}

void set_keyframe(Path& path, Seconds time, Position position) {
    if (!path.empty()) {
        const Degrees was = position_on(path, time).azimuth;
        position.azimuth = was + wrapped(position.azimuth - was);
    }
    std::erase_if(path, [&](const Keyframe& key) { return key.time == time; });
    path.insert(std::ranges::upper_bound(path, time, {}, &Keyframe::time), {time, position});
}

Path orbit(const Position& start, Seconds period, Seconds duration) {
    Position end = start;
    end.azimuth = start.azimuth + Degrees{360} * (duration / period);
    return {{Seconds{0}, start}, {duration, end}};
}

Path overdubbed(const Path& path, const Path& gesture) {
    if (gesture.empty())
        return path;
    // The old motion is pinned just outside the gesture, so that it is kept right up to there.
    constexpr Seconds join{0.1};
    const Seconds from = gesture.front().time - join;
    const Seconds to = gesture.back().time + join;
    Path joined(path.begin(), std::ranges::lower_bound(path, from, {}, &Keyframe::time));
    if (!joined.empty())
        joined.push_back({from, position_on(path, from)});
    append_without_spin(joined, gesture);
    Path rest(std::ranges::upper_bound(path, to, {}, &Keyframe::time), path.end());
    if (!rest.empty())
        rest.insert(rest.begin(), {to, position_on(path, to)});
    append_without_spin(joined, rest);
    return joined;
}

} // namespace acousma
