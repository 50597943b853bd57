#pragma once

#include "audio/core/units.hpp"
#include "audio/spectrum/fft.hpp"

#include <vector>

namespace acousma {

/// The short-time Fourier transform, one frame at a time, with a Hann window and frames a quarter of a
/// window apart. Analysing every frame and adding each back returns the signal.
/// A frame is named by its first sample, which may lie outside the signal: the rest is silence.
class Stft {
public:
    static constexpr std::size_t overlap = 4;

    explicit Stft(std::size_t window);

    std::size_t window() const noexcept { return fft_.size(); }
    std::size_t hop() const noexcept { return window() / overlap; }
    std::size_t bins() const noexcept { return fft_.bins(); }

    /// How many frames it takes to cover `length` samples fully, and where each starts.
    std::size_t frame_count(std::size_t length) const noexcept {
        return (length + hop() - 1) / hop() + overlap - 1;
    }
    Frames frame_start(std::size_t frame) const noexcept {
        return static_cast<Frames>(frame * hop()) - static_cast<Frames>(window() - hop());
    }

    /// The spectrum of one frame. It is `spectrum()`, and so valid until the next call.
    std::span<const Complex> analyse(std::span<const float> signal, Frames start) noexcept;

    /// Fill this, then call `add_to`.
    std::span<Complex> spectrum() noexcept { return fft_.spectrum(); }
    void add_to(std::span<float> signal, Frames start) noexcept;

private:
    Fft fft_;
    std::vector<float> analysis_window_;
    std::vector<float> synthesis_window_;
};

} // namespace acousma
