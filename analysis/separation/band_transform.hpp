#pragma once

#include "analysis/separation/bands.hpp"
#include "audio/core/buffer.hpp"
#include "audio/spectrum/stft.hpp"

namespace acousma {

/// The short-time Fourier transform of a stereo signal, in bands, and its inverse. The Nyquist bin is left
/// out, since `whole_stems` shares out whatever the stems lack of the mix.
class BandTransform {
public:
    /// `level` is the RMS of the signals to come. Bands are scaled by it, so that their powers are
    /// near 1 and stay well inside single precision.
    BandTransform(std::size_t window, float level);

    std::size_t bands() const noexcept { return stft_.window() / 2 / band_width; }
    std::size_t frame_count(std::size_t length) const noexcept { return stft_.frame_count(length); }

    void analyse(const Buffer& stereo, std::size_t frame, std::span<StereoBand> bands) noexcept;

    /// Adds one source's frame, taken from `images` as [band][source].
    void add_to(Buffer& stereo, std::size_t frame, const Table<StereoBand>& images,
                std::size_t source) noexcept;

private:
    Stft stft_;
    float scale_;
};

/// The RMS of a signal, for `BandTransform`. It is never zero.
float level_of(const Buffer& signal);

/// A band with each bin multiplied by its gain in `mask`.
inline StereoBand masked(const StereoBand& whole, const Lanes& mask) {
    StereoBand band = whole;
    for (Lanes* part : {&band.left_re, &band.left_im, &band.right_re, &band.right_im})
        for (std::size_t i = 0; i < band_width; ++i)
            (*part)[i] *= mask[i];
    return band;
}

/// The power of both channels together.
inline float power_at(const StereoBand& band, std::size_t lane) {
    return square(band.left_re[lane]) + square(band.left_im[lane]) + square(band.right_re[lane]) +
           square(band.right_im[lane]);
}

} // namespace acousma
