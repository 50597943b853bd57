#pragma once

#include "spatial/geometry/direction.hpp"

#include <span>
#include <vector>

namespace acousma {

struct HullFace {
    std::vector<std::size_t> corners; ///< indices of the points, in order round the face
    Vector3 normal;                   ///< unit, outwards
    double clearance;                 ///< how far inside this face the origin lies
};

/// The faces of the convex hull, by Qhull. Faces that are flat to within rounding come as one polygon.
/// Throws `Error` if the points all lie in a plane.
std::vector<HullFace> convex_hull(std::span<const Vector3> points);

} // namespace acousma
