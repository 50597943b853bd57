#pragma once

#include "audio/spectrum/fft.hpp"
#include "spatial/geometry/aim.hpp"

#include <array>

namespace acousma {

/// The frequencies at which a response is given: the bins of a real transform.
struct FrequencyGrid {
    int rate;
    std::size_t fft_size;

    std::size_t bins() const noexcept { return fft_size / 2 + 1; }
    double hz(std::size_t bin) const noexcept {
        return static_cast<double>(bin) * rate / static_cast<double>(fft_size);
    }
};

using EarResponses = std::array<std::span<Complex>, 2>; ///< left, right

/// How sound from any direction reaches two ears, on one frequency grid. Both ears together have about
/// unit power. Build on any thread; `respond` is safe in the device callback, on several at once.
class Head {
public:
    /// What counts as no delay.
    enum class Timing {
        nearer_ear, ///< for headphones: a source is heard at once, wherever it is
        centre,     ///< for comparing directions: arrival at the middle of the head
    };

    Head() = default;
    Head(const Head&) = delete;
    Head& operator=(const Head&) = delete;
    virtual ~Head() = default;

    /// Fills as many bins as `ears` has, from the lowest.
    /// Spread weakens the cues until, at 1, the source is in the middle of the head.
    virtual void respond(const Aim& aim, Timing timing, const EarResponses& ears) const noexcept = 0;
};

} // namespace acousma
