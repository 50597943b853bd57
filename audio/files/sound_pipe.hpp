#pragma once

// Sound through standard input and output, as it comes and with no length known.

#include "audio/core/buffer.hpp"
#include "audio/files/sndfile_handle.hpp"

namespace acousma {

/// Standard input, as WAV, AIFF or AU in mono or stereo.
class PipeReader {
public:
    /// Waits for the header. Throws `Error` for anything else.
    PipeReader();

    int rate() const noexcept { return info_.samplerate; }

    /// Waits until `stereo` is full, and returns how many frames it got: fewer only at the end.
    std::size_t read(Buffer& stereo);

private:
    SF_INFO info_{};
    SndfileHandle file_;
};

/// Standard output, as WAV of 32-bit floats. Both calls throw `Error` if it cannot be written.
class PipeWriter {
public:
    PipeWriter(int rate, std::size_t channels);

    /// The first `count` frames of `block` go out at once.
    void write(const Buffer& block, std::size_t count) const;

private:
    std::size_t channels_;
};

} // namespace acousma
