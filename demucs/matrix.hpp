#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace acousma::demucs {

/// Some rows and columns of a matrix that lives elsewhere.
template <class Value>
struct View {
    Value* first;
    std::size_t rows;
    std::size_t columns;
    std::size_t row_step;

    std::span<Value> operator[](std::size_t row) const noexcept { return {first + row * row_step, columns}; }
    View rows_from(std::size_t row, std::size_t count) const noexcept {
        return {first + row * row_step, count, columns, row_step};
    }
    View columns_from(std::size_t column, std::size_t count) const noexcept {
        return {first + column, rows, count, row_step};
    }

    /// Only for whole rows.
    std::span<Value> values() const noexcept { return {first, rows * columns}; }

    operator View<const Value>() const noexcept { return {first, rows, columns, row_step}; }
};

/// Floats in row-major order, aligned for vectors. They start unset, since nearly all are written before they
/// are read.
class Matrix {
public:
    Matrix() = default;
    Matrix(std::size_t rows, std::size_t columns)
        : values_(static_cast<float*>(::operator new(rows* columns * sizeof(float), alignment))), rows_(rows),
          columns_(columns) {}

    View<float> view() noexcept { return {values_.get(), rows_, columns_, columns_}; }
    View<const float> view() const noexcept { return {values_.get(), rows_, columns_, columns_}; }

private:
    static constexpr std::align_val_t alignment{64};
    struct Free {
        void operator()(float* values) const noexcept { ::operator delete(values, alignment); }
    };

    std::unique_ptr<float, Free> values_;
    std::size_t rows_ = 0;
    std::size_t columns_ = 0;
};

/// What a branch holds at one level, as [sequence][time][channel]. The spectral branch has a sequence for
/// each frequency, and the temporal branch has just one.
class Plane {
public:
    Plane(std::size_t sequences, std::size_t length, std::size_t channels)
        : sequences_(sequences), length_(length), matrix_(sequences * length, channels) {}

    std::size_t sequences() const noexcept { return sequences_; }
    std::size_t length() const noexcept { return length_; }

    View<float> operator[](std::size_t sequence) noexcept {
        return all().rows_from(sequence * length_, length_);
    }
    View<const float> operator[](std::size_t sequence) const noexcept {
        return all().rows_from(sequence * length_, length_);
    }

    /// The sequences end to end.
    View<float> all() noexcept { return matrix_.view(); }
    View<const float> all() const noexcept { return matrix_.view(); }

private:
    std::size_t sequences_;
    std::size_t length_;
    Matrix matrix_;
};

} // namespace acousma::demucs
