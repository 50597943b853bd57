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

/// Read a little early or late, which bends its pitch. `lead` is asked, at rising times from 0, how far
/// ahead to read then; it must change slowly, and is held within 10 ms.
Flow warped(Flow input, FlowFormat format, std::function<Seconds(Seconds)> lead);

/// Times a `gain` that is asked for as `lead` is, and must change as slowly.
Flow swelled(Flow input, FlowFormat format, std::function<double(Seconds)> gain);

/// With upper harmonics made by rectifying its middle range (Marchand 2008, 3.3.4.1).
Flow enriched(Flow input, FlowFormat format, double amount);

/// A stereo flow turned so that what lay `angle` radians from the left channel towards the right is
/// in the left alone. A mono flow is left as it is.
Flow turned(Flow input, double angle);

Flow mixed(Flow a, Flow b);

} // namespace acousma
