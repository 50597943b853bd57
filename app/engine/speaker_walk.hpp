#pragma once

#include <chrono>
#include <cstddef>

namespace acousma {

/// A test that gives each loudspeaker its bursts of noise in turn.
class SpeakerWalk {
public:
    /// How many have had their turn.
    std::size_t steps() const {
        constexpr std::chrono::milliseconds turn{1500};
        return static_cast<std::size_t>((std::chrono::steady_clock::now() - begun_) / turn);
    }

private:
    std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
};

} // namespace acousma
