#pragma once

#include "app/scene/shared.hpp"
#include "app/scene/time.hpp"
#include "spatial/geometry/path.hpp"

#include <optional>

namespace acousma {

struct GainPoint {
    Seconds time;
    Decibels gain;

    friend bool operator==(const GainPoint&, const GainPoint&) = default;
};

/// Points in order of time.
using GainCurve = std::vector<GainPoint>;

/// How a source moves and swells in scene time. Points lie before time 0 if their source has been dragged
/// earlier. Reading is safe in the device callback.
struct Automation {
    Shared<Path> path;
    bool straight =
        false; ///< it goes from keyframe to keyframe in straight lines, and not round the listener
    bool off_path = false; ///< the path is kept, but not followed
    Shared<GainCurve> gains;

    friend bool operator==(const Automation&, const Automation&) = default;

    bool on_path() const noexcept { return !path->empty() && !off_path; }
    void leave_path() noexcept { off_path = !path->empty(); }

    /// The path must not be empty.
    Position position_at(Seconds time) const noexcept;

    /// It runs straight in decibels from point to point, and holds before the first and after the last.
    Decibels gain_at(Seconds time) const noexcept;

    void delay_by(Seconds change);
};

/// A path of two keyframes at one distance, which circles the listener.
struct Orbit {
    Seconds period; ///< of one turn to the left; negative for one to the right
    Seconds start;
    Seconds end;

    friend bool operator==(const Orbit&, const Orbit&) = default;
};

/// Nothing if its path is no orbit.
std::optional<Orbit> orbit_of(const Automation& automation);

} // namespace acousma
