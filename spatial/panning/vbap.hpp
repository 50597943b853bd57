#pragma once

#include "spatial/geometry/aim.hpp"
#include "spatial/geometry/sphere_mesh.hpp"
#include "spatial/layout/layout.hpp"

namespace acousma {

/// Vector base amplitude panning (Pulkki, 1997; Marchand 2008, 7.36 and 7.37): between two
/// loudspeakers of a ring, or three of a dome. Build on any thread; `gains` is safe in the device callback.
class Vbap {
public:
    explicit Vbap(std::span<const Speaker> speakers);

    std::size_t size() const noexcept { return size_; }

    /// One gain for each loudspeaker, in the order given. Their squares sum to 1.
    void gains(const Aim& aim, std::span<float> out) const noexcept;

private:
    std::size_t size_;
    std::vector<Vector3> units_;
    SphereMesh mesh_;
};

} // namespace acousma
