#pragma once

// Functions of floats, written so that loops over them vectorise, as those over the C library's do not.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace acousma {

/// e^x, to 3e-7 of itself where x is near 0, and 4e-6 at most. It stops at 2^-126 and 2^126.
inline float fast_exp(float x) noexcept {
    constexpr float rounder = 0x1.8p23; // adding it drops the fraction
    const float octaves = std::min(std::max(x * std::numbers::log2e_v<float>, -126.0F), 126.0F);
    const float whole = (octaves + rounder) - rounder;
    const float r = (octaves - whole) * std::numbers::ln2_v<float>;
    const float series =
        1 + r * (1 + r * (1 / 2.0F + r * (1 / 6.0F + r * (1 / 24.0F + r * (1 / 120.0F + r * (1 / 720.0F))))));
    return series * std::bit_cast<float>((static_cast<std::int32_t>(whole) + 127) << 23);
}

/// The natural logarithm of a normal, positive number, to the rounding of a float.
inline float fast_log(float x) noexcept {
    const auto bits = std::bit_cast<std::int32_t>(x);
    const std::int32_t octaves = (bits - std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float> / 2)) >> 23;
    const auto near_one = std::bit_cast<float>(bits - octaves * (1 << 23));
    const float z = (near_one - 1) / (near_one + 1);
    const float s = z * z;
    return static_cast<float>(octaves) * std::numbers::ln2_v<float> +
           z * (2 + s * (2 / 3.0F + s * (2 / 5.0F + s * (2 / 7.0F))));
}

/// The angle of x + iy, within 3e-7 (Abramowitz and Stegun, 4.4.49).
inline float fast_atan2(float y, float x) noexcept {
    constexpr float half_turn = std::numbers::pi_v<float>;
    const float t = std::min(std::abs(x), std::abs(y)) / std::max(std::max(std::abs(x), std::abs(y)), 1e-37F);
    const float s = t * t;
    const float high =
        0.1065626393F + s * (-0.0752896400F + s * (0.0429096138F + s * (-0.0161657367F + s * 0.0028662257F)));
    const float octant =
        t * (1 + s * (-0.3333314528F + s * (0.1999355085F + s * (-0.1420889944F + s * high))));
    const float quadrant = std::abs(y) > std::abs(x) ? half_turn / 2 - octant : octant;
    return std::copysign(x < 0 ? half_turn - quadrant : quadrant, y);
}

} // namespace acousma
