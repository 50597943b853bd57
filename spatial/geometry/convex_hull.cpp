#include "spatial/geometry/convex_hull.hpp"

#include "audio/core/error.hpp"

#include <libqhull_r/libqhull_r.h>

#include <algorithm>
#include <memory>

namespace acousma {
namespace {

/// One run of Qhull. Its messages go to a scratch file, since it would otherwise print them.
class Qhull {
public:
    Qhull() { qh_zero(state_.get(), messages_.get()); }
    Qhull(const Qhull&) = delete;
    Qhull& operator=(const Qhull&) = delete;
    ~Qhull() {
        int blocks_left = 0;
        int bytes_left = 0;
        qh_freeqhull(state_.get(), False);
        qh_memfreeshort(state_.get(), &blocks_left, &bytes_left);
    }

    /// `coordinates` must outlive this object.
    qhT* run(std::vector<coordT>& coordinates) {
        std::string options = "qhull C-1e-6 Pp"; // merge what is flat to 1e-6, without comment
        if (qh_new_qhull(state_.get(), 3, static_cast<int>(coordinates.size() / 3), coordinates.data(), False,
                         options.data(), nullptr, messages_.get()) != 0)
            throw Error("the directions cannot be joined into a surface");
        return state_.get();
    }

private:
    struct Close {
        void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
    };

    std::unique_ptr<std::FILE, Close> messages_{std::tmpfile()};
    std::unique_ptr<qhT> state_ = std::make_unique<qhT>();
};

void order_round(HullFace& face, std::span<const Vector3> points) {
    Vector3 centre;
    for (const std::size_t corner : face.corners)
        centre = centre + points[corner] * (1.0 / static_cast<double>(face.corners.size()));
    const Vector3 along = points[face.corners.front()] - centre;
    const Vector3 across = cross(face.normal, along);
    std::ranges::sort(face.corners, {}, [&](std::size_t corner) {
        return std::atan2(dot(points[corner] - centre, across), dot(points[corner] - centre, along));
    });
}

} // namespace

std::vector<HullFace> convex_hull(std::span<const Vector3> points) {
    std::vector<coordT> coordinates;
    for (const Vector3& point : points)
        coordinates.insert(coordinates.end(), {point.x, point.y, point.z});
    Qhull qhull;
    qhT* state = qhull.run(coordinates);

    std::vector<HullFace> faces;
    for (const facetT* facet = state->facet_list; facet->next != nullptr; facet = facet->next) {
        HullFace face{{}, {facet->normal[0], facet->normal[1], facet->normal[2]}, -facet->offset};
        for (const setelemT* element = facet->vertices->e; element->p != nullptr; ++element)
            face.corners.push_back(qh_pointid(state, static_cast<vertexT*>(element->p)->point));
        order_round(face, points);
        faces.push_back(std::move(face));
    }
    return faces;
}

} // namespace acousma
