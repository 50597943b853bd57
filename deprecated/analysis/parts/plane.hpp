#pragma once

#include "analysis/separation/bands.hpp"

#include <cmath>

namespace acousma {

/// One number for each cell of each frame of a spectrogram, as [frame][cell].
using Plane = Table<float>;

/// A distance on a plane.
struct Step {
    int frames = 0;
    int cells = 0;
};

/// `formula` applied cell by cell.
template <class Formula, class... Planes>
Plane mapped(const Formula& formula, const Plane& first, const Planes&... others) {
    Plane result(first.rows(), first.columns());
    const auto out = result.cells();
    for (std::size_t i = 0; i < out.size(); ++i)
        out[i] = formula(first.cells()[i], others.cells()[i]...);
    return result;
}

/// A plane of `formula(frame, cell)`.
template <class Formula>
Plane plane_of(std::size_t frames, std::size_t cells, const Formula& formula) {
    Plane result(frames, cells);
    for (std::size_t t = 0; t < frames; ++t)
        for (std::size_t c = 0; c < cells; ++c)
            result[t][c] = static_cast<float>(formula(t, c));
    return result;
}

/// Each cell takes the value that lies `step` away. Here and below, the edges go on for ever.
Plane shifted(const Plane& plane, Step step);

/// The median of `2 * reach + 1` values, `step` apart.
Plane median(const Plane& plane, int reach, Step step);

/// The median of each frame's `neighbours`, of which every frame has the same odd number.
Plane median(const Plane& plane, const Table<std::size_t>& neighbours);

/// The mean within `reach` each way, of what lies inside the plane.
Plane blurred(const Plane& plane, Step reach);

/// The same, with each cell counting as much as its weight.
Plane pooled(const Plane& plane, const Plane& weights, Step reach);

/// Of a positive plane, to base 2 and to within 0.01.
Plane logarithm(const Plane& plane);

/// a - b, no further from zero than `limit`.
Plane difference(const Plane& a, const Plane& b, float limit);

} // namespace acousma
