#pragma once

// GCC's and Clang's vector types, for the loops that compilers do not vectorise by themselves: sums, and
// shuffles. Use them in `ACOUSMA_VECTORISED` functions, and pass them by reference.

#include <array>
#include <cstddef>
#include <cstring>

namespace acousma {

using FourFloats [[gnu::vector_size(16)]] = float;
using EightFloats [[gnu::vector_size(32)]] = float;
using FourDoubles [[gnu::vector_size(32)]] = double;

// The same, at any place in an array. Never bind `auto&` to one, which would take it to be aligned.
using EightFloatsInPlace [[gnu::vector_size(32), gnu::aligned(4), gnu::may_alias]] = float;
using FourDoublesInPlace [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;

// NOLINTNEXTLINE(readability-non-const-parameter): it is written through the result
inline EightFloatsInPlace& vector_at(float* first) noexcept {
    return *reinterpret_cast<EightFloatsInPlace*>(first);
}
inline const EightFloatsInPlace& vector_at(const float* first) noexcept {
    return *reinterpret_cast<const EightFloatsInPlace*>(first);
}
// NOLINTNEXTLINE(readability-non-const-parameter): it is written through the result
inline FourDoublesInPlace& vector_at(double* first) noexcept {
    return *reinterpret_cast<FourDoublesInPlace*>(first);
}
inline const FourDoublesInPlace& vector_at(const double* first) noexcept {
    return *reinterpret_cast<const FourDoublesInPlace*>(first);
}

inline FourFloats four_at(const float* first) noexcept {
    FourFloats values;
    std::memcpy(&values, first, sizeof values);
    return values;
}

inline float sum_of_lanes(FourFloats values) noexcept {
    values += __builtin_shufflevector(values, values, 2, 3, 0, 1);
    return values[0] + values[1];
}

using FourByFour = std::array<FourFloats, 4>;

[[gnu::always_inline]] inline FourByFour transposed(const FourByFour& m) noexcept {
    const FourByFour half{
        __builtin_shufflevector(m[0], m[1], 0, 4, 1, 5), __builtin_shufflevector(m[2], m[3], 0, 4, 1, 5),
        __builtin_shufflevector(m[0], m[1], 2, 6, 3, 7), __builtin_shufflevector(m[2], m[3], 2, 6, 3, 7)};
    return {__builtin_shufflevector(half[0], half[1], 0, 1, 4, 5),
            __builtin_shufflevector(half[0], half[1], 2, 3, 6, 7),
            __builtin_shufflevector(half[2], half[3], 0, 1, 4, 5),
            __builtin_shufflevector(half[2], half[3], 2, 3, 6, 7)};
}

/// Four frames of four signals from frame `first`, as [frame][signal]. Recursive filters can then run side by
/// side, where one alone would wait for each sample before the next.
template <class Float>
[[gnu::always_inline]] inline FourByFour load_transposed(const std::array<Float*, 4>& signals,
                                                         std::size_t first) noexcept {
    FourByFour rows;
    for (std::size_t s = 0; s < 4; ++s)
        std::memcpy(&rows[s], signals[s] + first, sizeof(FourFloats));
    return transposed(rows);
}

[[gnu::always_inline]] inline void
store_transposed(const FourByFour& frames, const std::array<float*, 4>& signals, std::size_t first) noexcept {
    const FourByFour rows = transposed(frames);
    for (std::size_t s = 0; s < 4; ++s)
        std::memcpy(signals[s] + first, &rows[s], sizeof(FourFloats));
}

/// The products of four complex numbers with four others, each as a real and an imaginary part in turn.
[[gnu::always_inline]] inline void multiply_complex(const EightFloats& a, const EightFloats& b,
                                                    EightFloats& product) noexcept {
    const EightFloats straight = __builtin_shufflevector(a, a, 0, 0, 2, 2, 4, 4, 6, 6) * b;
    const EightFloats crossed = __builtin_shufflevector(a, a, 1, 1, 3, 3, 5, 5, 7, 7) *
                                __builtin_shufflevector(b, b, 1, 0, 3, 2, 5, 4, 7, 6);
    product = __builtin_shufflevector(straight - crossed, straight + crossed, 0, 9, 2, 11, 4, 13, 6, 15);
}

} // namespace acousma
