#pragma once

#include <bit>
#include <cstdint>

namespace acousma {

// IEEE 754's binary16, in which models keep their weights.

constexpr bool is_finite_half(std::uint16_t bits) {
    return (bits & 0x7C00U) != 0x7C00U;
}

/// The value of a finite binary16 number. It is exact even where denormals are flushed.
constexpr float from_half(std::uint16_t bits) {
    const std::uint32_t size = bits & 0x7FFFU;
    const float magnitude = size < 0x400U ? static_cast<float>(size) * 0x1p-24F
                                          : std::bit_cast<float>((size << 13U) + (112U << 23U));
    return size == bits ? magnitude : -magnitude;
}

} // namespace acousma
