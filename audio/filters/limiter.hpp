#pragma once

#include "audio/core/buffer.hpp"
#include "audio/filters/history.hpp"

namespace acousma {

/// Keeps every channel within full scale with one common gain, so that the image does not move.
/// Sound that stays within full scale passes bit for bit, `latency()` frames late.
/// Build on any thread; `process` is safe in the device callback.
class Limiter {
public:
    /// Blocks are `block` frames long, a multiple of 4.
    Limiter(std::size_t channels, std::size_t block, int rate);

    std::size_t latency() const noexcept { return step_; }

    void process(Buffer& block) noexcept;

    /// The lowest gain of the last block.
    float gain() const noexcept { return lowest_; }

private:
    std::size_t step_; // frames in one linear ramp of the gain, and in the look-ahead
    float release_;
    std::vector<History> pasts_;
    float allowed_ = 1; // the highest gain at which the next outgoing step does not clip
    float gain_ = 1;
    float lowest_ = 1;
};

} // namespace acousma
