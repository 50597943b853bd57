#pragma once

#include <cstddef>
#include <span>

namespace acousma {

/// to[i] += weights[r] * rows[r * stride + i], for each r in turn. It gives what a call of `add_scaled` for
/// each row would, to the bit, and several times as fast. With a stride of -1 it is a convolution.
/// Safe in the device callback.
void add_weighted_rows(const float* rows, std::ptrdiff_t stride, std::span<const float> weights,
                       std::span<float> to) noexcept;

} // namespace acousma
