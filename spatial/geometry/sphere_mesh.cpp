#include "spatial/geometry/sphere_mesh.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace acousma {
namespace {

constexpr int cells_across = 12;

/// The cell that a unit vector is in, of a cubic grid round the sphere.
std::size_t cell_of(const Vector3& unit) noexcept {
    const auto index = [](double x) { // a NaN goes to the first
        return static_cast<std::size_t>(
            std::min(std::max(0.0, (x + 1) * cells_across / 2), cells_across - 1.0));
    };
    return (index(unit.x) * cells_across + index(unit.y)) * cells_across + index(unit.z);
}

} // namespace

SphereMesh::SphereMesh(std::span<const Direction> directions) {
    const double same = std::cos(radians(Degrees{0.5}));
    for (std::size_t i = 0; i < directions.size(); ++i) {
        const Vector3 unit = directions[i].unit();
        auto twin = std::ranges::find_if(corners_, [&](const Corner& c) { return dot(c.unit, unit) > same; });
        if (twin == corners_.end())
            twin = corners_.insert(twin, {unit, {}});
        twin->shares.push_back({i, 0});
        for (Share& share : twin->shares)
            share.weight = 1 / std::sqrt(static_cast<double>(twin->shares.size()));
    }
    close_horizontal_gaps();

    std::vector<std::size_t> poles;
    for (const double z : {1.0, -1.0})
        if (std::ranges::none_of(
                corners_, [&](const Corner& c) { return c.unit.z * z > std::sin(radians(Degrees{20})); }))
            poles.push_back(add_between({0, 0, z}, {}));
    std::vector<HullFace> faces = hull();
    for (const std::size_t pole : poles)
        share_out_pole(pole, faces);

    // A face that passes near the listener would pan through the head, so it is pushed outwards.
    for (auto open = faces.begin(); (open = std::ranges::find_if(faces, [](const HullFace& f) {
                                         return f.clearance < 0.03;
                                     })) != faces.end();) {
        add_between(open->normal, open->corners);
        faces = hull();
    }
    for (const HullFace& face : faces)
        add_triangles(face);
    link_triangles();
    note_starts();
}

/// A gap too wide to pan across gets two imaginary corners, each of which plays from the nearer edge. So
/// beside a stereo pair a source stays in one loudspeaker, and it crosses over only at the back.
void SphereMesh::close_horizontal_gaps() {
    constexpr Degrees widest_pair{170};
    constexpr Degrees same_azimuth{0.01};
    std::multimap<Degrees, std::size_t> ring;
    for (std::size_t c = 0; c < corners_.size(); ++c)
        if (std::abs(corners_[c].unit.z) < 0.95)
            ring.emplace(Direction::of(corners_[c].unit).azimuth, c);
    if (ring.empty()) { // nothing but overhead or underfoot
        std::vector<std::size_t> all;
        while (all.size() < corners_.size())
            all.push_back(all.size());
        for (const double azimuth : {0, 90, 180, 270})
            add_between(Direction{{azimuth}}.unit(), all);
        return;
    }
    const auto add_for_edge = [&](Degrees edge, Degrees offset) {
        std::vector<std::size_t> at_edge;
        for (const auto& [azimuth, corner] : ring)
            if (abs(wrapped(azimuth - edge)) < same_azimuth)
                at_edge.push_back(corner);
        add_between(Direction{edge + offset}.unit(), at_edge);
    };
    Degrees previous = ring.rbegin()->first - Degrees{360};
    for (const auto& [azimuth, corner] : ring) {
        if (const Degrees gap = azimuth - previous; gap > widest_pair) {
            add_for_edge(previous, gap * (1.0 / 3));
            add_for_edge(azimuth, gap * (-1.0 / 3));
        }
        previous = azimuth;
    }
}

std::vector<HullFace> SphereMesh::hull() const {
    std::vector<Vector3> points;
    points.reserve(corners_.size());
    for (const Corner& corner : corners_)
        points.push_back(corner.unit);
    return convex_hull(points);
}

/// Adds an imaginary corner that sounds, at unit power, from whatever its neighbours sound from.
std::size_t SphereMesh::add_between(const Vector3& unit, std::span<const std::size_t> neighbours) {
    std::set<std::size_t> real;
    for (const std::size_t neighbour : neighbours)
        for (const Share& share : corners_[neighbour].shares)
            real.insert(share.index);
    Corner corner{unit, {}};
    for (const std::size_t index : real)
        corner.shares.push_back({index, 1 / std::sqrt(static_cast<double>(real.size()))});
    corners_.push_back(std::move(corner));
    return corners_.size() - 1;
}

/// A pole's neighbours are known only once there is a hull.
void SphereMesh::share_out_pole(std::size_t pole, const std::vector<HullFace>& faces) {
    std::vector<std::size_t> neighbours;
    for (const HullFace& face : faces)
        if (std::ranges::find(face.corners, pole) != face.corners.end())
            neighbours.insert(neighbours.end(), face.corners.begin(), face.corners.end());
    add_between(corners_[pole].unit, neighbours);
    corners_[pole] = corners_.back();
    corners_.pop_back();
}

void SphereMesh::add_triangles(const HullFace& face) {
    const auto add = [&](std::size_t i, std::size_t j, std::size_t k) {
        const Vector3 a = corners_[i].unit;
        const Vector3 b = corners_[j].unit;
        const Vector3 c = corners_[k].unit;
        const double scale = 1 / dot(a, cross(b, c));
        triangles_.push_back({{i, j, k}, {cross(b, c) * scale, cross(c, a) * scale, cross(a, b) * scale}});
    };
    const std::vector<std::size_t>& round = face.corners;
    if (round.size() == 3) {
        add(round[0], round[1], round[2]);
        return;
    }
    Vector3 sum;
    for (const std::size_t corner : round)
        sum = sum + corners_[corner].unit;
    const std::size_t centre = add_between(normalised(sum), round);
    for (std::size_t i = 0; i < round.size(); ++i)
        add(centre, round[i], round[(i + 1) % round.size()]);
}

void SphereMesh::link_triangles() {
    struct Side {
        std::size_t triangle;
        std::size_t across_from;
    };
    std::map<std::pair<std::size_t, std::size_t>, Side> first_seen;
    for (std::size_t t = 0; t < triangles_.size(); ++t)
        for (std::size_t c = 0; c < 3; ++c) {
            const auto edge =
                std::minmax(triangles_[t].corners[(c + 1) % 3], triangles_[t].corners[(c + 2) % 3]);
            const Side other = first_seen.try_emplace(edge, Side{t, c}).first->second;
            triangles_[t].neighbours[c] = other.triangle;
            triangles_[other.triangle].neighbours[other.across_from] = t;
        }
}

/// Chooses the triangle from which the search starts in each cell. Any would do, but a near one is quicker.
void SphereMesh::note_starts() {
    starts_.resize(cell_of({1, 1, 1}) + 1);
    for (std::size_t t = 0; t < triangles_.size(); ++t) {
        Vector3 sum;
        for (const std::size_t corner : triangles_[t].corners)
            sum = sum + corners_[corner].unit;
        starts_[cell_of(normalised(sum))] = t;
    }
    for (std::size_t cell = 1; cell < starts_.size(); ++cell)
        if (starts_[cell] == 0)
            starts_[cell] = starts_[cell - 1];
}

/// Walks across whichever edge the direction is furthest beyond. Should the walk ever go round in a
/// circle, every triangle is tried instead.
const SphereMesh::Triangle& SphereMesh::triangle_at(const Vector3& unit) const noexcept {
    const auto weights = [&](const Triangle& t) {
        return std::array{dot(t.inverse[0], unit), dot(t.inverse[1], unit), dot(t.inverse[2], unit)};
    };
    const Triangle* here = &triangles_[starts_[cell_of(unit)]];
    for (std::size_t steps = 0; steps < triangles_.size(); ++steps) {
        const std::array<double, 3> w = weights(*here);
        const auto* least = std::ranges::min_element(w);
        if (*least > -1e-9)
            return *here;
        here = &triangles_[here->neighbours[least - w.begin()]];
    }
    return *std::ranges::max_element(triangles_, {},
                                     [&](const Triangle& t) { return std::ranges::min(weights(t)); });
}

} // namespace acousma
