#pragma once

#include "analysis/songs/tiled_convolution.hpp"

#include <cstdint>

namespace acousma::layers {

/// The right factor of many matrix products.
///
/// An x86 processor multiplies and adds twice as many 16-bit integers as floats at a time. So there, unless
/// `Precision::full` is asked for, both factors are rounded to integers, which leaves an error 65 to 80 dB
/// under the product. The sums are exact.
class WeightMatrix {
public:
    /// It has up to 2048 rows, a multiple of 8, and a multiple of `matrix_column_multiple` columns.
    WeightMatrix(const Matrix& weights, Precision precision);

    std::size_t rows() const noexcept { return rows_; }
    std::size_t columns() const noexcept { return columns_; }

    /// product = left weights, or product += that. Both are row after row, with no gaps, and have a multiple
    /// of `matrix_row_multiple` rows. Any thread may call it.
    void multiply(std::span<const float> left, std::span<float> product, bool accumulate) const;

    /// The weights in the order that the kernel reads them.
    struct Integers {
        Table<std::int16_t>
            panels; ///< [`matrix_column_multiple` columns][pair of rows, column, row of the pair]
        std::vector<float> steps; ///< for each column, the weight that 1 stands for
    };
    using IntegerKernel = void(std::span<const float>, const Integers&, std::span<float>, bool);

private:
    std::size_t rows_;
    std::size_t columns_;
    IntegerKernel* kernel_; // none if floats are used
    Integers integers_;
    Table<float> floats_;
};

} // namespace acousma::layers
