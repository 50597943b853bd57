#pragma once

#include "audio/partials/oscillators.hpp"
#include "audio/spectrum/fft.hpp"

#include <vector>

namespace acousma {

/// Synthesis by the inverse Fourier transform (Marchand 2008, 3.3.1, after Rodet and Depalle). Each tone adds
/// the main lobe of a window to a spectrum, which costs the same however long the frame is.
class InverseFft {
public:
    static constexpr std::size_t hop = 128;

    InverseFft();

    /// Adds the tones under a triangle to the `2 * hop` frames of `out`, so that frames a hop apart fade
    /// into each other. Here a tone's phase is that at the middle, and its amplitude does not change.
    void add(std::span<const Tone> tones, std::span<float> out);

private:
    Fft fft_;
    std::vector<float> reshaping_; // the triangle over the window
};

} // namespace acousma
