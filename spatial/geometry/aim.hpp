#pragma once

#include "spatial/geometry/direction.hpp"

namespace acousma {

/// A direction, and how widely round it a source is smeared.
struct Aim {
    Direction direction{};
    double spread = 0;  ///< 0 is a point, 1 is everywhere
    Metres distance{1}; ///< counts only for a panner that has a `reach`

    friend bool operator==(const Aim&, const Aim&) = default;
};

} // namespace acousma
