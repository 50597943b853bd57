#pragma once

// Matrix products, by oneDNN on the calling thread alone. They are most of the network's work.

#include "demucs/definition.hpp"
#include "demucs/matrix.hpp"

#include <cstdint>

namespace acousma::demucs {

/// Every product has this many rows, so that one kernel serves it and its operands stay in the cache. It is
/// the number of frames in the spectrogram of a published model's segment, and nearly divides its other
/// lengths.
inline constexpr std::size_t tile_rows = 336;

/// The type of both factors. Sums and results are always 32-bit floats.
enum class Factors { float32, bfloat16 };

Factors factors_for(Precision precision);

/// The left factor of a product. It starts as zeros.
class Tile {
public:
    Tile(Factors factors, std::size_t columns);

    /// With the block's first value at `row` and `column`.
    void put(View<const float> block, std::size_t row = 0, std::size_t column = 0);
    void clear(std::size_t row, std::size_t rows, std::size_t column, std::size_t columns);

    const void* data() const noexcept { return storage_.view().first; }

private:
    template <class Value>
    View<Value> as() noexcept {
        return {reinterpret_cast<Value*>(storage_.view().first), tile_rows, columns_, columns_};
    }

    Factors factors_;
    std::size_t columns_;
    Matrix storage_;
};

/// A tile of `inner` columns times a matrix of `outputs` columns. Any thread may use it.
class Product {
public:
    Product(Factors factors, std::size_t inner, std::size_t outputs, bool biased);

    Tile tile() const { return {factors_, inner_}; }
    std::size_t outputs() const noexcept { return outputs_; }

    /// The right factor in the order that the kernel reads it.
    class Packed {
        friend Product;
        Matrix storage_;
    };

    enum class Order { inner_by_outputs, outputs_by_inner };
    Packed pack(std::span<const float> matrix, Order order) const;

    /// `bias` has a value for each output, if the product is biased. `result` has `tile_rows` rows.
    void multiply(const Tile& left, const Packed& right, std::span<const float> bias, Matrix& result) const;

private:
    struct Kernel;

    Factors factors_;
    std::size_t inner_;
    std::size_t outputs_;
    std::shared_ptr<const Kernel> kernel_;
};

} // namespace acousma::demucs
