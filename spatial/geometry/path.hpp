#pragma once

#include "spatial/geometry/direction.hpp"

#include <span>
#include <vector>

namespace acousma {

struct Keyframe {
    Seconds time;
    Position position;

    friend bool operator==(const Keyframe&, const Keyframe&) = default;
};

/// Keyframes in order of time. Azimuths are not wrapped, so 0 then 360 is a full turn.
using Path = std::vector<Keyframe>;

/// Where a path, which must not be empty, is at `time`. Each coordinate runs straight from one
/// keyframe to the next, and holds before the first and after the last.
Position position_on(std::span<const Keyframe> path, Seconds time) noexcept;

/// Adds a keyframe, or replaces one at that time. It is reached the short way round from where the path was.
void set_keyframe(Path& path, Seconds time, Position position);

/// Circles the listener from `start`, a turn to the left every `period`; to the right if negative.
Path orbit(const Position& start, Seconds period, Seconds duration);

/// `path` with the stretch of time that `gesture` covers replaced by it. Azimuths are shifted by whole
/// turns where the two join, so that the source does not spin there.
Path overdubbed(const Path& path, const Path& gesture);

} // namespace acousma
