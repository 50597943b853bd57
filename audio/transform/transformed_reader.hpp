#pragma once

#include "audio/filters/resampler.hpp"

namespace RubberBand {
class RubberBandStretcher;
}

namespace acousma {

/// Changes to a sound as such. The defaults change nothing.
struct Transform {
    double pitch = 0; ///< semitones
    bool keep_formants = false;

    friend bool operator==(const Transform&, const Transform&) = default;
};

/// Reads a clip block after block at any rate, transposed and stretched (by Rubber Band).
/// With a default `Transform` and no stretch it is a `ResampledReader`, bit for bit.
class TransformedReader {
public:
    /// `start` counts frames of the result: at `rate`, after stretching.
    TransformedReader(const SharedClip& clip, int rate, Frames start, const Transform& transform,
                      double stretch);
    TransformedReader(TransformedReader&&) noexcept;
    TransformedReader& operator=(TransformedReader&&) noexcept;
    ~TransformedReader();

    /// Fills `out`, which has the clip's channels.
    void read(Buffer& out);

private:
    void retrieve(Buffer& out);

    ResampledReader reader_;
    std::unique_ptr<RubberBand::RubberBandStretcher> stretcher_;
    Buffer input_;
};

} // namespace acousma
