#pragma once

#include "analysis/songs/spatial_correction.hpp"
#include "audio/core/short_vectors.hpp"

namespace acousma {

static_assert(part_count == 4);

/// A complex number for each of a song's parts, as vectors of the real and of the imaginary parts.
struct FourComplex {
    FourFloats re;
    FourFloats im;

    static FourComplex load(const std::array<Complex, part_count>& values) noexcept {
        std::array<FourFloats, 2> pairs;
        std::memcpy(pairs.data(), values.data(), sizeof pairs);
        return {__builtin_shufflevector(pairs[0], pairs[1], 0, 2, 4, 6),
                __builtin_shufflevector(pairs[0], pairs[1], 1, 3, 5, 7)};
    }

    static FourComplex times(FourFloats gains, Complex value) noexcept {
        return {gains * value.real(), gains * value.imag()};
    }

    void store(std::array<Complex, part_count>& values) const noexcept {
        const std::array pairs{__builtin_shufflevector(re, im, 0, 4, 1, 5),
                               __builtin_shufflevector(re, im, 2, 6, 3, 7)};
        std::memcpy(reinterpret_cast<float*>(values.data()), pairs.data(), sizeof pairs);
    }

    void operator+=(const FourComplex& other) noexcept {
        re += other.re;
        im += other.im;
    }

    FourFloats powers() const noexcept { return re * re + im * im; }
    Complex sum() const noexcept { return {sum_of_lanes(re), sum_of_lanes(im)}; }
};

} // namespace acousma
