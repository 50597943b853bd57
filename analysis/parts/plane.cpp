#include "analysis/parts/plane.hpp"

#include "audio/core/vectorised.hpp"

#include <bit>

namespace acousma {
namespace {

void copy_shifted(const Plane& plane, std::size_t frame, Step step, std::span<float> out) {
    const auto row =
        plane[std::clamp(static_cast<int>(frame) + step.frames, 0, static_cast<int>(plane.rows()) - 1)];
    const std::size_t edge = std::min<std::size_t>(std::abs(step.cells), row.size());
    if (step.cells >= 0)
        std::fill(std::ranges::copy(row.subspan(edge), out.begin()).out, out.end(), row.back());
    else
        std::ranges::copy(row.first(row.size() - edge), std::ranges::fill(out.first(edge), row.front()));
}

/// Bubbles the larger half of the rows out, for all columns at once, and returns the middle row.
ACOUSMA_VECTORISED std::span<const float> middle_row(Plane& rows) {
    for (std::size_t end = rows.rows(); end > rows.rows() / 2; --end)
        for (std::size_t r = 1; r < end; ++r) {
            const auto low = rows[r - 1];
            const auto high = rows[r];
            for (std::size_t c = 0; c < low.size(); ++c) {
                const float a = low[c];
                const float b = high[c];
                low[c] = a < b ? a : b;
                high[c] = a < b ? b : a;
            }
        }
    return rows[rows.rows() / 2];
}

/// Along one line of a plane. The running sum is double, because powers span twenty decades.
void blur_line(std::span<float> cells, std::size_t stride, std::size_t count, std::size_t reach,
               std::vector<double>& sums) {
    sums.resize(count + 1);
    for (std::size_t i = 0; i < count; ++i)
        sums[i + 1] = sums[i] + cells[i * stride];
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t first = i - std::min(i, reach);
        const std::size_t end = std::min(i + reach + 1, count);
        cells[i * stride] = static_cast<float>(sums[end] - sums[first]) / static_cast<float>(end - first);
    }
}

} // namespace

Plane shifted(const Plane& plane, Step step) {
    Plane result(plane.rows(), plane.columns());
    for (std::size_t t = 0; t < plane.rows(); ++t)
        copy_shifted(plane, t, step, result[t]);
    return result;
}

Plane median(const Plane& plane, int reach, Step step) {
    Plane result(plane.rows(), plane.columns());
    Plane rows(2 * reach + 1, plane.columns());
    for (std::size_t t = 0; t < plane.rows(); ++t) {
        for (int i = -reach; i <= reach; ++i)
            copy_shifted(plane, t, {i * step.frames, i * step.cells}, rows[i + reach]);
        std::ranges::copy(middle_row(rows), result[t].begin());
    }
    return result;
}

Plane median(const Plane& plane, const Table<std::size_t>& neighbours) {
    Plane result(plane.rows(), plane.columns());
    Plane rows(neighbours.columns(), plane.columns());
    for (std::size_t t = 0; t < plane.rows(); ++t) {
        for (std::size_t i = 0; i < rows.rows(); ++i)
            std::ranges::copy(plane[neighbours[t][i]], rows[i].begin());
        std::ranges::copy(middle_row(rows), result[t].begin());
    }
    return result;
}

Plane blurred(const Plane& plane, Step reach) {
    Plane result = plane;
    std::vector<double> sums;
    for (std::size_t t = 0; t < plane.rows() && reach.cells > 0; ++t)
        blur_line(result[t], 1, plane.columns(), reach.cells, sums);
    for (std::size_t c = 0; c < plane.columns() && reach.frames > 0; ++c)
        blur_line(result.cells().subspan(c), plane.columns(), plane.rows(), reach.frames, sums);
    return result;
}

Plane pooled(const Plane& plane, const Plane& weights, Step reach) {
    return mapped([](float sum, float weight) { return sum / (weight + 1e-12F); },
                  blurred(mapped(std::multiplies(), plane, weights), reach), blurred(weights, reach));
}

Plane logarithm(const Plane& plane) {
    return mapped(
        [](float x) {
            // A float's bits, read as an integer, are its logarithm but for a bow within each octave.
            const auto bits = std::bit_cast<std::int32_t>(x + 1e-12F);
            const float within = static_cast<float>(bits & 0x7FFFFF) / 0x800000;
            return static_cast<float>(bits) / 0x800000 - 127 + 0.3466F * within * (1 - within);
        },
        plane);
}

Plane difference(const Plane& a, const Plane& b, float limit) {
    return mapped([limit](float x, float y) { return std::min(std::max(x - y, -limit), limit); }, a, b);
}

} // namespace acousma
