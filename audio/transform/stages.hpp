#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/units.hpp"

#include <functional>

namespace acousma {

/// A sound that goes on for ever: each call fills the buffer with what comes next.
/// Every stage below draws on another flow, and keeps in step with it: none adds a delay.
using Flow = std::function<void(Buffer&)>;

struct FlowFormat {
    int rate;
    std::size_t channels;
};

/// Transposed and stretched by Rubber Band.
Flow stretched(Flow input, FlowFormat format, double stretch, double semitones, bool keep_formants);

/// A varying delay, which bends the pitch. `lead` gives how far ahead to read at each time. It is called with
/// rising times from 0, must change slowly, and is limited to 10 ms.
Flow warped(Flow input, FlowFormat format, std::function<Seconds(Seconds)> lead);

/// A varying gain. `gain` is called with rising times from 0, and must change slowly.
Flow swelled(Flow input, FlowFormat format, std::function<double(Seconds)> gain);

/// With upper harmonics made by rectifying its middle range (Marchand 2008, 3.3.4.1).
Flow enriched(Flow input, FlowFormat format, double amount);

/// Rotates a stereo flow, so that a sound panned `angle` radians from the left towards the right ends up in
/// the left channel alone. A mono flow is left as it is.
Flow turned(Flow input, double angle);

Flow mixed(Flow a, Flow b);

} // namespace acousma
