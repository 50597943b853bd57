#pragma once

#include <array>
#include <span>

namespace acousma {

/// A signal with a gain that runs as that of `add_ramped` does.
struct RampedSignal {
    std::span<const float> samples;
    float start_gain;
    float end_gain;
};

/// `add_ramped` of each, in one pass over `to` while the gains are steady. Safe in the device callback.
void add_ramped_sum(const std::array<RampedSignal, 4>& signals, std::span<float> to) noexcept;

} // namespace acousma
