#pragma once

#include "spatial/geometry/direction.hpp"

#include <vector>

namespace acousma {

struct QuadraturePoint {
    Direction direction;
    double weight; ///< all add up to 1
};

/// Gauss-Legendre rings. Over them, the weighted sum of a product of two spherical harmonics up to `order` is
/// its exact mean over the sphere.
std::vector<QuadraturePoint> gauss_quadrature(std::size_t order);

} // namespace acousma
