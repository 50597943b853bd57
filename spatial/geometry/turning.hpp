#pragma once

#include "spatial/geometry/tilt.hpp"

namespace acousma {

/// Where `direction` goes when all that is round the listener turns, so that what was ahead lies at `front`.
inline Direction turned_to(const Direction& front, const Direction& direction) noexcept {
    const Direction lifted = Tilt{-front.elevation}.heard(direction);
    return {lifted.azimuth + front.azimuth, lifted.elevation};
}

inline Degrees angle_between(const Direction& a, const Direction& b) noexcept {
    return degrees(std::atan2(length(cross(a.unit(), b.unit())), dot(a.unit(), b.unit())));
}

} // namespace acousma
