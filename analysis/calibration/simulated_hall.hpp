#pragma once

#include "analysis/calibration/probe_player.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// A hall to learn calibration on. Its loudspeakers stand as a layout has them, in a room with a floor, a few
/// resonances and a reverberant tail. From the second on, each of five has a fault: it is weak, reversed, too
/// far, distorting or late. The same layout always gives the same hall.
class SimulatedHall {
public:
    static constexpr int rate = 48000;

    /// The faults are sized for a probe of this level.
    static constexpr Decibels probe_level{-24};

    struct Listener {
        std::size_t microphones = 1; ///< or two, in the mean head's ears
        std::size_t seat = 0;        ///< the first is at the centre, and the others round it
        bool turned = false;
    };

    explicit SimulatedHall(Layout plan) : plan_(std::move(plan)) {}

    /// Eight loudspeakers in a ring, and a subwoofer.
    static Layout example();

    /// A ring of loudspeakers on these outputs.
    static Layout ring_on(std::span<const std::size_t> outputs);

    /// What was planted, as "loudspeaker 2 is 6 dB weak".
    std::vector<std::string> faults() const;

    /// What the microphones hear of the probe, which must have the hall's rate. An output without a
    /// loudspeaker is silent.
    Buffer record(ProbePlayer& player, const Listener& listener, const Progress& progress) const;

private:
    Layout plan_;
};

} // namespace acousma
