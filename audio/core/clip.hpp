#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/units.hpp"

#include <memory>
#include <vector>

namespace acousma {

/// A mono or stereo sound of known length that can be read at any position, by any thread but the device
/// callback. It never changes, so it is shared freely. Its samples may be in memory, in a file, or computed
/// on demand.
class Clip {
public:
    Clip(int rate, std::size_t channels, Frames frames) : rate_(rate), channels_(channels), frames_(frames) {}
    Clip(const Clip&) = delete;
    Clip& operator=(const Clip&) = delete;
    virtual ~Clip() = default;

    int rate() const noexcept { return rate_; }
    std::size_t channels() const noexcept { return channels_; }
    Frames frames() const noexcept { return frames_; }
    Seconds duration() const noexcept { return duration_of(frames_, rate_); }

    /// Fills `out`, which has this clip's channels, from frame `start`. Beyond either end is silence.
    void read(Frames start, Buffer& out) const;
    Buffer read(Frames start, std::size_t count) const;

protected:
    /// Writes frames `start` to `start + count`, all inside the clip, to `out` from frame `offset`.
    virtual void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const = 0;

private:
    int rate_;
    std::size_t channels_;
    Frames frames_;
};

using SharedClip = std::shared_ptr<const Clip>;

SharedClip clip_in_memory(Buffer samples, int rate);

/// The sum of clips of one rate and channel count, as long as the longest.
SharedClip sum_of(std::vector<SharedClip> parts);

/// A stereo clip as it is, or a mono one on both channels at the same total power.
SharedClip as_stereo(SharedClip clip);

} // namespace acousma
