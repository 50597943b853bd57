#pragma once

// Spectra cut into bands of 64 bins, laid out so that one vector instruction serves neighbouring bins.

#include "analysis/localisation/covariance.hpp"
#include "audio/spectrum/fft.hpp"

#include <array>
#include <new>
#include <span>
#include <vector>

namespace acousma {

inline constexpr std::size_t band_width = 64;

/// One number for each bin of a band.
struct alignas(64) Lanes : std::array<float, band_width> {};

/// One band of one frame of a stereo spectrum.
struct StereoBand {
    Lanes left_re;
    Lanes left_im;
    Lanes right_re;
    Lanes right_im;
};

/// A `Covariance` for each bin of a band.
struct CovarianceBand {
    Lanes left;
    Lanes right;
    Lanes cross_re;
    Lanes cross_im;

    Covariance get(std::size_t lane) const {
        return {left[lane], right[lane], {cross_re[lane], cross_im[lane]}};
    }

    void set(std::size_t lane, const Covariance& value) {
        left[lane] = static_cast<float>(value.left);
        right[lane] = static_cast<float>(value.right);
        cross_re[lane] = static_cast<float>(value.cross.real());
        cross_im[lane] = static_cast<float>(value.cross.imag());
    }
};

/// Allocates from the start of a cache line. A vector that lies across two lines costs twice as much to move.
template <class T>
struct CacheAligned {
    using value_type = T;
    static constexpr std::align_val_t line{64};

    CacheAligned() = default;
    template <class Other>
    explicit CacheAligned(const CacheAligned<Other>& /*other*/) noexcept {}

    T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), line)); }
    void deallocate(T* first, std::size_t /*count*/) noexcept { ::operator delete(first, line); }
    friend bool operator==(CacheAligned, CacheAligned) = default;
};

/// A two-dimensional array: `table[row][column]`.
template <class T>
class Table {
public:
    Table() = default;
    Table(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns), cells_(rows * columns) {}

    std::size_t rows() const noexcept { return rows_; }
    std::size_t columns() const noexcept { return columns_; }

    std::span<T> operator[](std::size_t row) noexcept { return cells().subspan(row * columns_, columns_); }
    std::span<const T> operator[](std::size_t row) const noexcept {
        return cells().subspan(row * columns_, columns_);
    }

    std::span<T> cells() noexcept { return cells_; }
    std::span<const T> cells() const noexcept { return cells_; }

private:
    std::size_t rows_ = 0;
    std::size_t columns_ = 0;
    std::vector<T, CacheAligned<T>> cells_;
};

} // namespace acousma
