#pragma once

#include "audio/core/clip.hpp"

struct soxr;

namespace acousma {

/// Reads a clip block after block at another rate, through soxr. Frame n at the new rate is the same
/// instant wherever reading began, so two readers of one clip agree. At the clip's own rate it copies.
class ResampledReader {
public:
    /// `start` counts frames at `rate`.
    ResampledReader(SharedClip clip, int rate, Frames start);

    /// Fills `count` frames of `out`, which has the clip's channels, from frame `offset` on.
    void read(Buffer& out, std::size_t offset, std::size_t count);

private:
    struct Delete {
        void operator()(soxr* resampler) const noexcept;
    };

    void refill();

    SharedClip clip_;
    std::unique_ptr<soxr, Delete> resampler_;
    Buffer input_;
    Buffer output_;
    Frames next_input_;
    std::size_t filled_ = 0; // frames of `output_`
    std::size_t used_ = 0;   // may pass `filled_`, while the run-up is dropped
};

/// How many frames at `rate` a clip lasts.
Frames frames_at(const Clip& clip, int rate);

/// The whole of a short signal, of any channel count, at another rate.
Buffer resampled(const Buffer& signal, double from_rate, double to_rate);

} // namespace acousma
