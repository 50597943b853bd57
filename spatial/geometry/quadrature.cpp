#include "spatial/geometry/quadrature.hpp"

#include <utility>

namespace acousma {

std::vector<QuadraturePoint> gauss_quadrature(std::size_t order) {
    const std::size_t count = order + 1;
    const auto rings = static_cast<double>(count);
    std::vector<QuadraturePoint> points;
    for (std::size_t ring = 0; ring < count; ++ring) {
        // Its height is a root of the Legendre polynomial of that degree, found by Newton's method.
        double z = std::cos(pi * (static_cast<double>(ring) + 0.75) / (rings + 0.5));
        double slope = 1;
        for (int round = 0; round < 6; ++round) {
            double before = 1;
            double value = z;
            for (std::size_t degree = 2; degree <= count; ++degree) {
                const auto n = static_cast<double>(degree);
                before = std::exchange(value, ((2 * n - 1) * z * value - (n - 1) * before) / n);
            }
            slope = rings * (z * value - before) / (z * z - 1);
            z -= value / slope;
        }
        for (std::size_t place = 0; place < 2 * count; ++place)
            points.push_back({{{180 * (static_cast<double>(place) + 0.5) / rings}, degrees(std::asin(z))},
                              1 / ((1 - z * z) * square(slope) * 2 * rings)});
    }
    return points;
}

} // namespace acousma
