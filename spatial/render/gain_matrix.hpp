#pragma once

#include "audio/core/buffer.hpp"

namespace acousma {

/// Adds signals to outputs by gains that ramp over a block.
///
/// A signal that goes to a few outputs is added at once. Those that go to most of a large array wait to be
/// added several together, which passes over the outputs far less often.
/// Build on any thread; the rest is safe in the device callback.
class GainMatrix {
public:
    GainMatrix(std::size_t outputs, std::size_t block);

    /// The gains, one for each output, run as those of `add_ramped` do. `out` is the same until `flush`.
    void add(std::span<const float> signal, std::span<const float> start_gains,
             std::span<const float> end_gains, Buffer& out) noexcept;

    /// Adds what is waiting.
    void flush(Buffer& out) noexcept;

private:
    Buffer rows_;    // the waiting signals; one whose gains change is also there times the ramp
    Buffer weights_; // for each output, of each row
    std::size_t waiting_ = 0;
};

} // namespace acousma
