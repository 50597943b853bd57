#pragma once

#include "app/scene/shared.hpp"
#include "app/scene/time.hpp"
#include "spatial/geometry/path.hpp"

#include <array>
#include <optional>

namespace acousma {

/// What a curve sets. They are the first of `source_controls`, in its order and its units. The gain curve
/// adds to the fader; each other takes the place of its control.
enum class Automated { gain, spread, width };
inline constexpr std::array all_automated{Automated::gain, Automated::spread, Automated::width};

struct CurvePoint {
    Seconds time;
    double value;

    friend bool operator==(const CurvePoint&, const CurvePoint&) = default;
};

/// Points in order of time.
using Curve = std::vector<CurvePoint>;

/// It runs straight from point to point, and holds before the first and after the last. Nothing if it has no
/// point.
std::optional<double> value_on(const Curve& all, Seconds time) noexcept;

/// How a source moves and swells in scene time. Points lie before time 0 if their source has been dragged
/// earlier. Reading is safe in the device callback.
struct Automation {
    Shared<Path> path;
    bool straight =
        false; ///< it goes from keyframe to keyframe in straight lines, and not round the listener
    bool off_path = false; ///< the path is kept, but not followed
    std::array<Shared<Curve>, all_automated.size()> curves;

    friend bool operator==(const Automation&, const Automation&) = default;

    bool on_path() const noexcept { return !path->empty() && !off_path; }
    void leave_path() noexcept { off_path = !path->empty(); }

    /// The path must not be empty.
    Position position_at(Seconds time) const noexcept;

    Shared<Curve>& curve(Automated what) noexcept { return curves[static_cast<std::size_t>(what)]; }
    const Curve& points(Automated what) const noexcept { return *curves[static_cast<std::size_t>(what)]; }

    std::optional<double> value_at(Automated what, Seconds time) const noexcept {
        return value_on(points(what), time);
    }
    Decibels gain_at(Seconds time) const noexcept { return {value_at(Automated::gain, time).value_or(0)}; }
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
