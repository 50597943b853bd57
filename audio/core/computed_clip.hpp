#pragma once

#include "audio/core/clip.hpp"

#include <functional>

namespace acousma {

/// Gives `count` frames from frame `start`. It may be called from any thread, but by one at a time.
using ComputeBlock = std::function<Buffer(Frames start, std::size_t count)>;

/// A clip whose samples are worked out as they are read, a block at a time. The last few blocks are kept, so
/// short reads are cheap.
SharedClip computed_clip(int rate, std::size_t channels, Frames frames, ComputeBlock compute);

SharedClip with_gain(const SharedClip& clip, float gain);

} // namespace acousma
