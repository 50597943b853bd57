#include "analysis/separation/kernels.hpp"

// Highway compiles the rest of this file once for each instruction set, by including it again.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/separation/kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace acousma::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, matrix_column_multiple>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;

HWY_INLINE Vector load(const Lanes& from, std::size_t i) {
    return hn::Load(tag, &from[i]);
}

HWY_INLINE void store(Vector value, Lanes& to, std::size_t i) {
    hn::Store(value, tag, &to[i]);
}

HWY_INLINE Vector all(float value) {
    return hn::Set(tag, value);
}

/// A Hermitian 2x2 matrix for each bin of a vector, as in `Covariance`.
struct Hermitian {
    Vector left, right, re, im;
};

/// A complex left and right for each bin of a vector.
struct Pair {
    Vector left_re, left_im, right_re, right_im;
};

HWY_INLINE Hermitian load(const CovarianceBand& from, std::size_t i) {
    return {load(from.left, i), load(from.right, i), load(from.cross_re, i), load(from.cross_im, i)};
}

HWY_INLINE Pair load(const StereoBand& from, std::size_t i) {
    return {load(from.left_re, i), load(from.left_im, i), load(from.right_re, i), load(from.right_im, i)};
}

HWY_INLINE void store(const Hermitian& m, CovarianceBand& to, std::size_t i) {
    store(m.left, to.left, i);
    store(m.right, to.right, i);
    store(m.re, to.cross_re, i);
    store(m.im, to.cross_im, i);
}

/// sum + scale * m
HWY_INLINE Hermitian add_scaled(const Hermitian& sum, Vector scale, const Hermitian& m) {
    return {hn::MulAdd(scale, m.left, sum.left), hn::MulAdd(scale, m.right, sum.right),
            hn::MulAdd(scale, m.re, sum.re), hn::MulAdd(scale, m.im, sum.im)};
}

HWY_INLINE Pair times(const Hermitian& m, const Pair& x) {
    return {m.left * x.left_re + m.re * x.right_re - m.im * x.right_im,
            m.left * x.left_im + m.re * x.right_im + m.im * x.right_re,
            m.right * x.right_re + m.re * x.left_re + m.im * x.left_im,
            m.right * x.right_im + m.re * x.left_im - m.im * x.left_re};
}

/// x x^H
HWY_INLINE Hermitian outer(const Pair& x) {
    return {x.left_re * x.left_re + x.left_im * x.left_im, x.right_re * x.right_re + x.right_im * x.right_im,
            x.left_re * x.right_re + x.left_im * x.right_im, x.left_im * x.right_re - x.left_re * x.right_im};
}

/// tr(A B), given `a` with twice its entries off the diagonal.
HWY_INLINE Vector trace_of_product(const Hermitian& a, const Hermitian& b) {
    return hn::MulAdd(a.left, b.left, a.right * b.right) + hn::MulAdd(a.re, b.re, a.im * b.im);
}

HWY_INLINE Hermitian doubled_off_diagonal(const Hermitian& m) {
    return {m.left, m.right, m.re + m.re, m.im + m.im};
}

/// C^-1 for a whole band. A little is added to the diagonal: rounding must not make the determinant negative,
/// and silence must not make it zero. Powers are scaled to be near 1, so the fixed part is inaudible.
///
/// Each kernel is a few short loops over the band. One long loop would be a chain of results that wait for
/// each other, too long for the processor to overlap with the next.
HWY_INLINE void find_precision(const BandModel& model, CovarianceBand& precision) {
    constexpr std::size_t together = 2;
    for (std::size_t first = 0; first < band_width; first += together * hn::Lanes(tag)) {
        std::array<Hermitian, together> sums;
        for (Hermitian& c : sums)
            c = {all(0), all(0), all(0), all(0)};
        for (std::size_t k = 0; k < model.powers.size(); ++k)
            for (std::size_t i = first; Hermitian & c : sums) {
                c = add_scaled(c, load(model.powers[k], i), load(model.spatial[k], i));
                i += hn::Lanes(tag);
            }
        for (std::size_t i = first; const Hermitian& c : sums) {
            const Vector floor = hn::MulAdd(c.left + c.right, all(1e-6F), all(1e-12F));
            const Vector left = c.left + floor;
            const Vector right = c.right + floor;
            const Vector scale = all(1) / (left * right - (c.re * c.re + c.im * c.im));
            store({right * scale, left * scale, hn::Neg(c.re) * scale, hn::Neg(c.im) * scale}, precision, i);
            i += hn::Lanes(tag);
        }
    }
}

/// What every gradient is made of.
struct GradientTerms {
    CovarianceBand precision;
    CovarianceBand yy; // y y^H

    HWY_INLINE GradientTerms(const StereoBand& mix, const BandModel& model) { // NOLINT(*-member-init)
        find_precision(model, precision);
        for (std::size_t i = 0; i < band_width; i += hn::Lanes(tag))
            store(outer(times(load(precision, i), load(mix, i))), yy, i);
    }
};

void likelihood_gradients(const StereoBand& mix, const BandModel& model, const Lanes& weight,
                          std::span<Lanes> up, std::span<Lanes> down) {
    const GradientTerms terms(mix, model);
    const std::span spatial = model.spatial;
    for (std::size_t i = 0; i < band_width; i += hn::Lanes(tag)) {
        const Hermitian inverse = doubled_off_diagonal(load(terms.precision, i));
        const Hermitian yy = doubled_off_diagonal(load(terms.yy, i));
        const Vector scale = load(weight, i);
        for (std::size_t k = 0; k < up.size(); ++k) {
            const Hermitian r = load(spatial[k], i);
            store(scale * hn::Abs(trace_of_product(yy, r)), up[k], i);
            store(scale * trace_of_product(inverse, r), down[k], i);
        }
    }
}

void divergence_gradients(std::span<const Lanes> target, std::span<const Lanes> model, std::span<Lanes> up,
                          std::span<Lanes> down) {
    for (std::size_t k = 0; k < up.size(); ++k)
        for (std::size_t i = 0; i < band_width; i += hn::Lanes(tag)) {
            const Vector root = all(1) / hn::Sqrt(load(model[k], i) + all(1e-12F));
            store(load(target[k], i) * root * root * root, up[k], i);
            store(root, down[k], i);
        }
}

void fit_powers(const StereoBand& mix, std::span<const CovarianceBand> spatial,
                std::span<const Lanes> expected, float confidence, int rounds, std::span<Lanes> powers) {
    const Vector weight = all(confidence);
    for (int round = 0; round < rounds; ++round) {
        const GradientTerms terms(mix, {spatial, powers});
        for (std::size_t i = 0; i < band_width; i += hn::Lanes(tag)) {
            const Hermitian inverse = doubled_off_diagonal(load(terms.precision, i));
            const Hermitian yy = doubled_off_diagonal(load(terms.yy, i));
            for (std::size_t k = 0; k < expected.size(); ++k) {
                // v <- v sqrt((up + c e / v^2) / (down + c / v)), arranged to need one division.
                const Hermitian r = load(spatial[k], i);
                const Vector v = load(powers[k], i);
                const Vector up =
                    hn::MulAdd(v * hn::Abs(trace_of_product(yy, r)), v, weight * load(expected[k], i));
                const Vector down = hn::MulAdd(v, trace_of_product(inverse, r), weight + all(1e-20F));
                store(hn::Sqrt(v * (up / down)), powers[k], i);
            }
        }
    }
}

void wiener_images(const StereoBand& mix, const BandModel& model, std::size_t first_source,
                   std::span<StereoBand> images) {
    CovarianceBand precision;
    find_precision(model, precision);
    for (std::size_t i = 0; i < band_width; i += hn::Lanes(tag)) {
        const Pair y = times(load(precision, i), load(mix, i));
        for (std::size_t k = 0; k < images.size(); ++k) {
            const Vector v = load(model.powers[first_source + k], i);
            const Pair image = times(load(model.spatial[first_source + k], i), y);
            store(v * image.left_re, images[k].left_re, i);
            store(v * image.left_im, images[k].left_im, i);
            store(v * image.right_re, images[k].right_re, i);
            store(v * image.right_im, images[k].right_im, i);
        }
    }
}

void add_spatial_gradients(const StereoBand& mix, const BandModel& model, std::span<CovarianceBand> up,
                           std::span<CovarianceBand> down) {
    const GradientTerms terms(mix, model);
    for (std::size_t i = 0; i < band_width; i += hn::Lanes(tag)) {
        const Hermitian inverse = load(terms.precision, i);
        const Hermitian yy = load(terms.yy, i);
        for (std::size_t k = 0; k < up.size(); ++k) {
            const Vector v = load(model.powers[k], i);
            store(add_scaled(load(up[k], i), v, yy), up[k], i);
            store(add_scaled(load(down[k], i), v, inverse), down[k], i);
        }
    }
}

/// Computes a tile of a product, `Rows` high and `Vectors` wide, whose sums all stay in registers.
template <std::size_t Rows, std::size_t Vectors>
HWY_INLINE void multiply_tile(MatrixView<const float> a, MatrixView<const float> b, MatrixView<float> product,
                              std::size_t inner, bool accumulate) {
    const auto place = [&](std::size_t i) {
        return product.first + i / Vectors * product.row_step + i % Vectors * hn::Lanes(tag);
    };
    std::array<Vector, Rows * Vectors> sums;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < sums.size(); ++i)
        sums[i] = accumulate ? hn::LoadU(tag, place(i)) : all(0);
    for (std::size_t j = 0; j < inner; ++j, a.first += a.column_step, b.first += b.row_step) {
#pragma GCC unroll 16
        for (std::size_t i = 0; i < sums.size(); ++i)
            sums[i] = hn::MulAdd(all(a.first[i / Vectors * a.row_step]),
                                 hn::LoadU(tag, b.first + i % Vectors * hn::Lanes(tag)), sums[i]);
    }
#pragma GCC unroll 16
    for (std::size_t i = 0; i < sums.size(); ++i)
        hn::StoreU(sums[i], tag, place(i));
}

void multiply(MatrixView<const float> a, MatrixView<const float> b, MatrixView<float> product,
              ProductSize size, bool accumulate) {
    // A tile two vectors wide needs fewer loads than multiplications. Only AVX-512 has registers for eight
    // rows.
    constexpr std::size_t tile_rows = hn::MaxLanes(tag) == 16 ? matrix_row_multiple : matrix_row_multiple / 2;
    for (std::size_t row = 0; row < size.rows; row += tile_rows)
        for (std::size_t column = 0; column < size.columns; column += 2 * hn::Lanes(tag)) {
            const MatrixView<const float> left{a.first + row * a.row_step, a.row_step, a.column_step};
            const MatrixView<const float> right{b.first + column, b.row_step};
            const MatrixView<float> out{product.first + row * product.row_step + column, product.row_step};
            if (column + hn::Lanes(tag) < size.columns)
                multiply_tile<tile_rows, 2>(left, right, out, size.inner, accumulate);
            else
                multiply_tile<tile_rows, 1>(left, right, out, size.inner, accumulate);
        }
}

} // namespace acousma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace acousma {

HWY_EXPORT(likelihood_gradients);
HWY_EXPORT(divergence_gradients);
HWY_EXPORT(fit_powers);
HWY_EXPORT(wiener_images);
HWY_EXPORT(add_spatial_gradients);
HWY_EXPORT(multiply);

void likelihood_gradients(const StereoBand& mix, const BandModel& model, const Lanes& weight,
                          std::span<Lanes> up, std::span<Lanes> down) {
    HWY_DYNAMIC_DISPATCH(likelihood_gradients)(mix, model, weight, up, down);
}

void divergence_gradients(std::span<const Lanes> target, std::span<const Lanes> model, std::span<Lanes> up,
                          std::span<Lanes> down) {
    HWY_DYNAMIC_DISPATCH(divergence_gradients)(target, model, up, down);
}

void fit_powers(const StereoBand& mix, std::span<const CovarianceBand> spatial,
                std::span<const Lanes> expected, float confidence, int rounds, std::span<Lanes> powers) {
    HWY_DYNAMIC_DISPATCH(fit_powers)(mix, spatial, expected, confidence, rounds, powers);
}

void wiener_images(const StereoBand& mix, const BandModel& model, std::size_t first_source,
                   std::span<StereoBand> images) {
    HWY_DYNAMIC_DISPATCH(wiener_images)(mix, model, first_source, images);
}

void add_spatial_gradients(const StereoBand& mix, const BandModel& model, std::span<CovarianceBand> up,
                           std::span<CovarianceBand> down) {
    HWY_DYNAMIC_DISPATCH(add_spatial_gradients)(mix, model, up, down);
}

void multiply(MatrixView<const float> a, MatrixView<const float> b, MatrixView<float> product,
              ProductSize size, bool accumulate) {
    HWY_DYNAMIC_DISPATCH(multiply)(a, b, product, size, accumulate);
}

} // namespace acousma
#endif
