#pragma once

#include "spatial/geometry/direction.hpp"

#include <utility>

namespace acousma {

/// How a head leans once it has turned by its yaw: it nods, and then rolls about its nose.
struct Tilt {
    Degrees pitch{}; ///< positive lifts the nose
    Degrees roll{};  ///< positive lowers the right ear

    friend bool operator==(const Tilt&, const Tilt&) = default;

    /// Where the leaning head finds what an upright one has at `direction`.
    Direction heard(const Direction& direction) const noexcept {
        if (*this == Tilt())
            return direction;
        const Vector3 unit = direction.unit();
        const auto [nod_cos, nod_sin] = std::pair{std::cos(radians(pitch)), std::sin(radians(pitch))};
        const auto [roll_cos, roll_sin] = std::pair{std::cos(radians(roll)), std::sin(radians(roll))};
        const double up = unit.z * nod_cos - unit.x * nod_sin;
        return Direction::of({unit.x * nod_cos + unit.z * nod_sin, unit.y * roll_cos + up * roll_sin,
                              up * roll_cos - unit.y * roll_sin});
    }
};

} // namespace acousma
