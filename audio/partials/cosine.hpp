#pragma once

// Arithmetic on phases in turns, written so that loops over it vectorise.

#include <cmath>

namespace acousma {

/// What is left of `turns` without the nearest whole number: from -0.5 to 0.5.
inline double part_of_turn(double turns) noexcept {
    constexpr double rounder = 0x1.8p52; // adding it drops the fraction
    return turns - ((turns + rounder) - rounder);
}

/// cos(2 pi turns), to 125 dB.
inline float cosine_of(float turns) noexcept {
    constexpr float rounder = 0x1.8p23;
    const float x = 0.25F - std::abs(turns - ((turns + rounder) - rounder));
    const float s = x * x;
    return x * (6.2831853F + s * (-41.341692F + s * (81.603266F + s * (-76.598208F + s * 39.873232F))));
}

} // namespace acousma
