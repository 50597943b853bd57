#pragma once

// The inner loops of separation, vectorised across bins for whichever processor is running.
//
// They all serve the local Gaussian model (Duong, Vincent and Gribonval, 2010). A stereo bin x is a sum
// of sources, and source k has the covariance v_k R_k: a power that changes with every bin, times a
// spatial covariance that changes only with frequency. With C = sum v_k R_k and y = C^-1 x, the best
// estimate of source k is v_k R_k y, and these estimates add up to x.

#include "analysis/separation/bands.hpp"

namespace acousma {

/// The model of one band of one frame: a spatial covariance and a power for each source.
struct BandModel {
    std::span<const CovarianceBand> spatial;
    std::span<const Lanes> powers;
};

/// The gradient of the log-likelihood with respect to each power, as the two terms of a multiplicative
/// update: `up` is y^H R_k y, and `down` is tr(C^-1 R_k). They are equal at a maximum. Both are scaled by
/// `weight`.
void likelihood_gradients(const StereoBand& mix, const BandModel& model, const Lanes& weight,
                          std::span<Lanes> up, std::span<Lanes> down);

/// The same for fitting `model` to known powers, under the beta-divergence with beta = 1/2.
void divergence_gradients(std::span<const Lanes> target, std::span<const Lanes> model, std::span<Lanes> up,
                          std::span<Lanes> down);

/// Moves `powers` towards their most probable values by `rounds` multiplicative updates. Each has an
/// inverse-gamma prior with its mode at `expected`, and the weight of `confidence` observations. Powers that
/// have no entry in `expected` stay as they are.
void fit_powers(const StereoBand& mix, std::span<const CovarianceBand> spatial,
                std::span<const Lanes> expected, float confidence, int rounds, std::span<Lanes> powers);

/// The multichannel Wiener filter: the stereo images of the sources from `first_source` on.
void wiener_images(const StereoBand& mix, const BandModel& model, std::size_t first_source,
                   std::span<StereoBand> images);

/// The gradient with respect to each spatial covariance: adds v_k y y^H to `up` and v_k C^-1 to `down`.
void add_spatial_gradients(const StereoBand& mix, const BandModel& model, std::span<CovarianceBand> up,
                           std::span<CovarianceBand> down);

/// Floats in rows and columns, anywhere in memory. Steps count floats.
template <class Float>
struct MatrixView {
    Float* first;
    std::size_t row_step;
    std::size_t column_step = 1;
};

inline constexpr std::size_t matrix_row_multiple = 8;
inline constexpr std::size_t matrix_column_multiple = 16;

constexpr std::size_t rounded_up(std::size_t count, std::size_t multiple) {
    return (count + multiple - 1) / multiple * multiple;
}

struct ProductSize {
    std::size_t rows; ///< a multiple of `matrix_row_multiple`
    std::size_t inner;
    std::size_t columns; ///< a multiple of `matrix_column_multiple`
};

/// product = a b, or product += a b. Only `a` may have a column step other than 1.
void multiply(MatrixView<const float> a, MatrixView<const float> b, MatrixView<float> product,
              ProductSize size, bool accumulate);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/old_names/kernels.hpp"
