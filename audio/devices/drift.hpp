#pragma once

#include "audio/core/units.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace acousma {

/// Keeps an input in step with an output that has another clock. Cards differ by up to 100 parts in a
/// million, which would drain or flood the buffer between them within the hour.
class DriftFollower {
public:
    explicit DriftFollower(int rate) : rate_(rate) {}

    /// The rate to begin with. The nominal rate is never used: at that rate PipeWire bypasses its resampler,
    /// and slips a sample as it switches.
    int first_rate() const noexcept { return rate_ + 1; }

    /// Call this regularly, with the duration of the sound that is buffered between input and output, and the
    /// time since the last call. Every few seconds it returns a new rate for the input.
    std::optional<int> observe(Seconds waiting, Seconds elapsed) noexcept {
        constexpr Seconds averaged{3};       // over the sawtooth of blocks coming and going
        constexpr Seconds made_up_in{20};    // so 100 parts in a million leave the buffer 2 ms off
        constexpr double most_change = 1e-3; // under two cents
        sum_ += waiting.value * elapsed.value;
        span_ = span_ + elapsed;
        if (span_ < averaged)
            return std::nullopt;
        const Seconds mean{sum_ / span_.value};
        sum_ = 0;
        span_ = {};
        if (!std::exchange(settled_, true))
            usual_ = mean;
        const double change = std::clamp((usual_ - mean) / made_up_in, -most_change, most_change);
        const auto wanted = static_cast<int>(std::lround(rate_ * (1 + change)));
        return wanted != rate_ ? wanted : rate_ + (change < 0 ? -1 : 1);
    }

private:
    int rate_;
    double sum_ = 0;
    Seconds span_;
    Seconds usual_;
    bool settled_ = false;
};

} // namespace acousma
