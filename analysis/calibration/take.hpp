#pragma once

#include "analysis/calibration/arrival.hpp"
#include "analysis/calibration/probe.hpp"

#include <string>

namespace acousma {

/// One recording of a probe, through microphones in the ears.
struct Take {
    Probe probe;
    std::vector<std::size_t> channels; ///< the output that each of the probe's loudspeakers was on
    bool turned = false;               ///< the head was turned about 90 degrees to the left
    int rate = 0;
    Buffer recording; ///< left, right, and if there is a third, a loopback of the first loudspeaker
};

/// One loudspeaker in one take.
struct Heard {
    std::size_t channel = 0;
    std::string fault; ///< if not empty, the rest means nothing
    Arrival arrival;   ///< its time is the time of flight if `absolute`, and else off by a constant
    bool absolute = false;
    std::optional<Metres> by_brightness; ///< the distance by the paper's method, for a probe of noise
};

/// Throws `Error` for a fault of the whole take: clipping, noise, a dead microphone, a missing part.
std::vector<Heard> listen_to(const Take& take, bool swap_ears);

} // namespace acousma
