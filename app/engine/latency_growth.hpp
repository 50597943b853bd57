#pragma once

#include "audio/devices/stream.hpp"

#include <deque>

namespace acousma {

/// Decides when a device has dropped out so often that its latency should grow. One dropout may be a
/// laptop waking, and is no reason to respond slowly for the rest of the evening.
class LatencyGrowth {
public:
    /// Takes a stream's count of dropouts and its age. Returns the latency to reopen it with, if it is time.
    std::optional<Seconds> observe(std::size_t dropouts, Seconds age, Seconds latency) {
        constexpr std::size_t too_many = 3;
        constexpr Seconds within{30};
        for (; counted_ < dropouts; ++counted_)
            recent_.push_back(age);
        std::erase_if(recent_, [&](Seconds then) { return age - then > within; });
        if (recent_.size() < too_many || latency * 2 > longest_latency)
            return std::nullopt;
        return latency * 2;
    }

private:
    std::size_t counted_ = 0;
    std::deque<Seconds> recent_;
};

} // namespace acousma
