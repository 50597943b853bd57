#pragma once

#include "audio/filters/history.hpp"
#include "audio/spectrum/fft.hpp"
#include "spatial/layout/layout.hpp"

#include <array>

namespace acousma {

/// A real room on headphones: each loudspeaker's signal, convolved with what the listener's own ears got from
/// it. The responses are cut into blocks and applied by overlap-save, so it adds no latency.
/// Build on any thread; the rest is safe in the device callback.
class HallPreview {
public:
    /// Serves those of `speakers` that have `ears`. Their delays are applied here, and then `lead` frames
    /// more.
    HallPreview(std::span<const Speaker> speakers, int rate, std::size_t block, std::size_t lead);

    /// One block for a loudspeaker that has `ears`, by its index. Call it for each of those, then `finish`.
    void play(std::size_t speaker, std::span<const float> signal, float gain) noexcept;

    /// Adds the block at the two ears to `out`.
    void finish(Buffer& out) noexcept;

private:
    using Spectrum = std::vector<Complex>;

    struct Part {
        std::array<Spectrum, 2> response; // of one block of it
        Spectrum input;                   // the parts are also a ring of past inputs
        bool silent = true;
    };
    struct Path {
        std::size_t delay = 0;
        History past{0};
        std::vector<Part> parts{};
        std::size_t newest = 0;
    };

    Fft fft_;
    std::vector<Path> paths_;
    std::array<Spectrum, 2> sums_;
};

} // namespace acousma
