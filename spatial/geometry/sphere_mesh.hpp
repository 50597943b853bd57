#pragma once

#include "spatial/geometry/convex_hull.hpp"

#include <array>
#include <span>
#include <vector>

namespace acousma {

/// Expresses any direction as a blend of a few given ones: loudspeakers, or an HRTF's measurements.
///
/// The given directions are joined into triangles by their convex hull, and a direction is a positive
/// sum of its triangle's corners (Pulkki, 1997). Where they leave the sphere open (behind a stereo
/// pair, above a flat ring) imaginary corners close it and hand their weight to real neighbours.
/// A flat face of four or more corners gets one at its centre, because any diagonal would break the
/// symmetry of a mirrored layout.
class SphereMesh {
public:
    /// There must be at least one direction. Those within half a degree of each other share equally.
    explicit SphereMesh(std::span<const Direction> directions);

    /// Calls `add(index, weight)` for the given directions that make up a unit vector. Weights are
    /// positive and not normalised, and an index may come more than once. Safe in the device callback.
    template <class Add>
    void blend(const Vector3& unit, const Add& add) const noexcept {
        const Triangle& triangle = triangle_at(unit);
        for (std::size_t c = 0; c < 3; ++c)
            if (const double weight = dot(triangle.inverse[c], unit); weight > 1e-9)
                for (const Share& share : corners_[triangle.corners[c]].shares)
                    add(share.index, weight * share.weight);
    }

private:
    struct Share {
        std::size_t index;
        double weight;
    };
    struct Corner {
        Vector3 unit;
        std::vector<Share> shares;
    };
    struct Triangle {
        std::array<std::size_t, 3> corners;
        std::array<Vector3, 3> inverse;          // rows of the inverse of the corners' matrix
        std::array<std::size_t, 3> neighbours{}; // across from each corner
    };

    void close_horizontal_gaps();
    std::vector<HullFace> hull() const;
    std::size_t add_between(const Vector3& unit, std::span<const std::size_t> neighbours);
    void share_out_pole(std::size_t pole, const std::vector<HullFace>& faces);
    void add_triangles(const HullFace& face);
    void link_triangles();
    void note_starts();
    const Triangle& triangle_at(const Vector3& unit) const noexcept;

    std::vector<Corner> corners_;
    std::vector<Triangle> triangles_;
    std::vector<std::size_t> starts_; // for each cell of space, a triangle in or near it
};

} // namespace acousma
