#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/units.hpp"

#include <optional>

namespace acousma {

enum class Excitation {
    sweep, ///< exponential (Farina, 2000): distortion falls before the response, where it does no harm
    noise, ///< white, as in Marchand (2008), section 7.7
};

/// The test signal: a burst from each loudspeaker in turn, and then one more from the first, to measure the
/// drift of the recorder's clock. The pauses differ in length, so that a silent loudspeaker cannot be
/// mistaken for its neighbour. Users keep recordings of it, so its timing must never change. The program
/// itself plays a later version, which puts more before each burst; `signal` and `recognise` know only this
/// one.
struct Probe {
    std::size_t speakers = 2;
    int rate = 48000;
    Excitation excitation = Excitation::sweep;

    static constexpr double lowest_hz = 40; ///< where a sweep begins
    static constexpr Seconds burst_length{1.2};
    static constexpr Seconds response_length{0.6}; ///< the shortest pause

    std::size_t bursts() const noexcept { return speakers + 1; }

    /// When a burst begins; for `bursts()`, when the probe ends.
    static Seconds start_of(std::size_t burst);

    double highest_hz() const noexcept { return std::fmin(0.475 * rate, 22000); }

    /// One burst, with a peak of 1.
    Buffer burst() const;

    /// The whole signal, one channel for each loudspeaker.
    Buffer signal(Decibels peak) const;

    /// The same with each loudspeaker on one of `outputs`, which count from 1. Any other channel is silent.
    Buffer signal(Decibels peak, std::span<const std::size_t> outputs) const;

    /// The channels of such a signal that sound, from 1, in the order in which they begin.
    static std::vector<std::size_t> outputs_in(const Buffer& signal);

    /// Recognises a signal as a probe, at any level, or returns nothing. `outputs_in` tells which channels
    /// its loudspeakers are on.
    static std::optional<Probe> recognise(const Buffer& signal, int rate);
};

} // namespace acousma
