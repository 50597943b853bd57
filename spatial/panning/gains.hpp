#pragma once

// What the panners that work by level share.

#include "audio/core/samples.hpp"
#include "spatial/geometry/direction.hpp"

#include <limits>
#include <vector>

namespace acousma {

/// Scales gains that are not all 0 so that their squares sum to 1.
inline void normalise_power(std::span<float> gains) noexcept {
    const auto scale = static_cast<float>(1 / std::sqrt(energy(gains)));
    for (float& gain : gains)
        gain *= scale;
}

/// The mean distance from a point to the nearest other that is not in the same place; 1 if there is none.
inline double mean_spacing(const std::vector<Vector3>& points) {
    constexpr double same_place = 0.01;
    constexpr double none = std::numeric_limits<double>::max();
    double sum = 0;
    for (const Vector3& point : points) {
        double nearest = none;
        for (const Vector3& other : points)
            if (const double gap = length(other - point); gap > same_place)
                nearest = std::min(nearest, gap);
        sum += nearest == none ? 1 : nearest;
    }
    return sum / static_cast<double>(points.size());
}

} // namespace acousma
