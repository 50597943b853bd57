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

// The running sums of these two are double, because powers span twenty decades.

ACOUSMA_VECTORISED void blur_rows(Plane& plane, std::size_t reach) {
    const std::size_t count = plane.columns();
    reach = std::min(reach, count);
    std::vector<float> shares(count);
    for (std::size_t c = 0; c < count; ++c)
        shares[c] = 1 / static_cast<float>(std::min(c + reach + 1, count) - (c - std::min(c, reach)));
    std::vector<double> sums(count + 2 * reach + 1); // of all before, from `reach` before the first cell
    for (std::size_t t = 0; t < plane.rows(); ++t) {
        const auto row = plane[t];
        double sum = 0;
        for (std::size_t c = 0; c < count; ++c)
            sums[reach + c + 1] = sum += row[c];
        std::ranges::fill(std::span(sums).last(reach), sum);
        for (std::size_t c = 0; c < count; ++c)
            row[c] = static_cast<float>(sums[c + 2 * reach + 1] - sums[c]) * shares[c];
    }
}

ACOUSMA_VECTORISED Plane blurred_columns(const Plane& plane, std::size_t reach) {
    Plane result(plane.rows(), plane.columns());
    std::vector<double> to_first(plane.columns());
    std::vector<double> to_end(plane.columns());
    const auto take = [&](std::size_t t, std::span<double> sums) {
        const auto row = plane[t];
        for (std::size_t c = 0; c < row.size(); ++c)
            sums[c] += row[c];
    };
    for (std::size_t t = 0, first = 0, end = 0; t < plane.rows(); ++t) {
        while (end < std::min(t + reach + 1, plane.rows()))
            take(end++, to_end);
        if (t > reach)
            take(first++, to_first);
        const float share = 1 / static_cast<float>(end - first);
        const auto row = result[t];
        for (std::size_t c = 0; c < row.size(); ++c)
            row[c] = static_cast<float>(to_end[c] - to_first[c]) * share;
    }
    return result;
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
    Plane result = reach.frames > 0 ? blurred_columns(plane, reach.frames) : plane;
    if (reach.cells > 0)
        blur_rows(result, reach.cells);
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
