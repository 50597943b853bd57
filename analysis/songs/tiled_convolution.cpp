#include "analysis/songs/tiled_convolution.hpp"

#include "analysis/songs/weight_matrix.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/weighted_rows.hpp"

#include <atomic>

// Highway compiles the rest of this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/songs/tiled_convolution.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace acousma::layers::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, matrix_column_multiple>;
using Vector = hn::Vec<Tag>; // of channels
constexpr Tag tag;

constexpr std::size_t side = 4;            // of a tile
constexpr std::size_t bordered = side + 2; // and of its transform
constexpr std::size_t batch = 24;          // tiles that are multiplied at once; more overflow the cache

HWY_INLINE Vector times(float factor, Vector value) {
    return hn::Set(tag, factor) * value;
}

// Along one axis, the convolution of data d with a kernel g is A^T [(G g) * (B^T d)], with * point by point.

/// B^T d
HWY_INLINE std::array<Vector, bordered> to_points(const std::array<Vector, bordered>& d) {
    const Vector even = d[4] - d[2];
    const Vector odd = d[3] - d[1];
    const Vector even_at_one = d[4] - times(4, d[2]);
    const Vector odd_at_one = d[3] - times(4, d[1]);
    return {even + times(4, d[0] - d[2]), even_at_one + odd_at_one, even_at_one - odd_at_one,
            even + times(2, odd),         even - times(2, odd),     d[5] - d[3] - times(4, odd)};
}

/// A^T m
HWY_INLINE std::array<Vector, side> from_points(const std::array<Vector, bordered>& m) {
    const Vector even_at_one = m[1] + m[2];
    const Vector odd_at_one = m[1] - m[2];
    const Vector even_at_two = m[3] + m[4];
    const Vector odd_at_two = m[3] - m[4];
    return {m[0] + even_at_one + even_at_two, odd_at_one + times(2, odd_at_two),
            even_at_one + times(4, even_at_two), odd_at_one + times(8, odd_at_two) + m[5]};
}

/// Applies `transform` along both axes of the square that `get(i, j)` reads, and gives the result to `put`.
template <class Transform, class Get, class Put>
HWY_INLINE void both_ways(const Transform& transform, const Get& get, const Put& put) {
    using Line = decltype(transform({}));
    constexpr std::size_t length = std::tuple_size_v<Line>;
    std::array<Line, bordered> half;
#pragma GCC unroll 6
    for (std::size_t i = 0; i < bordered; ++i)
        half[i] = transform({get(i, 0), get(i, 1), get(i, 2), get(i, 3), get(i, 4), get(i, 5)});
#pragma GCC unroll 6
    for (std::size_t j = 0; j < length; ++j) {
        const Line whole =
            transform({half[0][j], half[1][j], half[2][j], half[3][j], half[4][j], half[5][j]});
#pragma GCC unroll 6
        for (std::size_t i = 0; i < length; ++i)
            put(i, j, whole[i]);
    }
}

/// Cuts a plane into tiles, whose frames are `dilation` apart.
struct Tiling {
    std::size_t frames;
    std::size_t rows;
    std::size_t dilation;

    std::size_t count() const { return ((frames - 1) / (side * dilation) + 1) * dilation * (rows / side); }
    std::size_t first_row(std::size_t tile) const { return tile % (rows / side) * side; }
    std::size_t first_frame(std::size_t tile) const {
        const std::size_t strip = tile / (rows / side);
        return strip / dilation * side * dilation + strip % dilation;
    }
};

/// One thread's batch of tiles, transformed. Its tables are [point][tile, channel].
class Batch {
public:
    Batch(Tiling tiling, const std::vector<WeightMatrix>& kernel)
        : tiling_(tiling), kernel_(&kernel), silence_(bordered * kernel[0].rows()),
          // One cache line more keeps the points from falling into the same sets of the cache.
          given_(kernel.size(), batch * kernel[0].rows() + 16),
          products_(kernel.size(), batch * kernel[0].columns() + 16) {}

    void read(const Activations& in, std::size_t tile) {
        const std::size_t width = in.width();
        std::array<const float*, bordered> frames{};
        std::size_t t = tiling_.first_frame(tile) - tiling_.dilation; // before the start, it wraps round
        for (std::size_t i = 0; i < bordered; ++i, t += tiling_.dilation)
            frames[i] = t < in.frames() ? &in.padded(t)[tiling_.first_row(tile) * width] : silence_.data();
        const std::size_t step = given_.columns();
        float* const points = &given_[0][tile % batch * width];
        for (std::size_t c = 0; c < width; c += hn::Lanes(tag))
            both_ways(
                to_points,
                [&](std::size_t i, std::size_t j)
                    HWY_ATTR { return hn::LoadU(tag, frames[i] + j * width + c); },
                [&](std::size_t i, std::size_t j, Vector value)
                    HWY_ATTR { hn::StoreU(value, tag, points + (i * bordered + j) * step + c); });
    }

    /// Of the first `tiles`. What lies beyond them is cleared, since it would set the scale of integers.
    void multiply(std::size_t tiles) {
        for (std::size_t point = 0; const WeightMatrix& weights : *kernel_) {
            std::ranges::fill(given_[point].subspan(tiles * weights.rows()), 0.0F);
            weights.multiply(given_[point], products_[point].first(batch * weights.columns()), false);
            ++point;
        }
    }

    /// With a `bias` it sets the tile to the rectified sum; with none, it adds to the tile.
    void write(Activations& out, std::size_t tile, std::span<const float> bias) {
        const std::size_t width = out.width();
        std::array<float*, side> frames{};
        std::size_t t = tiling_.first_frame(tile);
        for (std::size_t i = 0; i < side; ++i, t += tiling_.dilation)
            frames[i] = t < out.frames() ? &out[t][tiling_.first_row(tile) * width] : nullptr;
        const std::size_t step = products_.columns();
        const float* const points = &products_[0][tile % batch * width];
        for (std::size_t c = 0; c < width; c += hn::Lanes(tag))
            both_ways(
                from_points,
                [&](std::size_t i, std::size_t j)
                    HWY_ATTR { return hn::LoadU(tag, points + (i * bordered + j) * step + c); },
                [&](std::size_t i, std::size_t j, Vector value) HWY_ATTR {
                    if (frames[i] == nullptr)
                        return;
                    float* const place = frames[i] + j * width + c;
                    hn::StoreU(bias.empty() ? value + hn::LoadU(tag, place)
                                            : hn::ZeroIfNegative(value + hn::LoadU(tag, &bias[c])),
                               tag, place);
                });
    }

private:
    Tiling tiling_;
    const std::vector<WeightMatrix>* kernel_;
    std::vector<float> silence_;
    Table<float> given_;
    Table<float> products_;
};

void convolve_tiles(const Activations& in, const std::vector<WeightMatrix>& kernel, std::size_t dilation,
                    std::span<const float> bias, Activations& out) {
    const Tiling tiling{in.frames(), in.rows(), dilation};
    const std::size_t tiles = tiling.count();
    std::atomic<std::size_t> next = 0;
    parallel_for(std::min(thread_count(), tiles / batch + 1), [&](std::size_t /*thread*/) {
        Batch work(tiling, kernel);
        for (std::size_t first = 0; (first = next.fetch_add(batch)) < tiles;) {
            const std::size_t end = std::min(first + batch, tiles);
            for (std::size_t tile = first; tile < end; ++tile)
                work.read(in, tile);
            work.multiply(end - first);
            for (std::size_t tile = first; tile < end; ++tile)
                work.write(out, tile, bias);
        }
    });
}

} // namespace acousma::layers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace acousma::layers {
namespace {

/// G: the kernel as a polynomial, at 0, 1, -1, 2, -2 and infinity.
constexpr std::array<std::array<float, 3>, 6> kernel_to_points{{{1 / 4.0F, 0, 0},
                                                                {-1 / 6.0F, -1 / 6.0F, -1 / 6.0F},
                                                                {-1 / 6.0F, 1 / 6.0F, -1 / 6.0F},
                                                                {1 / 24.0F, 1 / 12.0F, 1 / 6.0F},
                                                                {1 / 24.0F, -1 / 12.0F, 1 / 6.0F},
                                                                {0, 0, 1}}};

} // namespace

HWY_EXPORT(convolve_tiles);

TiledConvolution::TiledConvolution(const Matrix& kernel, std::size_t dilation, Precision precision)
    : dilation_(dilation) {
    const std::size_t size = kernel.values.size() / 9;
    std::vector<WeightMatrix> points;
    points.reserve(square(kernel_to_points.size()));
    for (const auto& by_frame : kernel_to_points)
        for (const auto& by_row : kernel_to_points) {
            std::array<float, 9> taps{};
            for (std::size_t tap = 0; tap < taps.size(); ++tap)
                taps[tap] = by_frame[tap / 3] * by_row[tap % 3];
            std::vector<float> point(size);
            add_weighted_rows(kernel.values.data(), std::ssize(point), taps, point);
            points.emplace_back(Matrix{point, kernel.columns}, precision);
        }
    kernel_ = std::make_shared<std::vector<WeightMatrix>>(std::move(points));
}

void TiledConvolution::add(const Activations& in, Activations& out) const {
    HWY_DYNAMIC_DISPATCH(convolve_tiles)(in, *kernel_, dilation_, {}, out);
}

Activations TiledConvolution::rectified(const Activations& in, std::span<const float> bias) const {
    Activations out(in.frames(), in.rows(), kernel_->front().columns());
    HWY_DYNAMIC_DISPATCH(convolve_tiles)(in, *kernel_, dilation_, bias, out);
    return out;
}

} // namespace acousma::layers
#endif
