#pragma once

#include "analysis/sinusoids/tracking.hpp"
#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

#include <optional>

namespace acousma {

struct PartialsOptions {
    std::optional<Estimator> estimator = Estimator::reassignment; ///< nothing for ESPRIT
    Tracker tracker = Tracker::hfc;
    std::optional<Seconds> window{}; ///< chosen from the signal by default
    std::optional<Seconds> hop{};    ///< a fifth of the window by default, and at most 10 ms
    std::size_t most_peaks = 40;     ///< in a frame
    int refinements = 2;             ///< rounds of correcting the partials by what they leave unexplained
};

/// The partials of a mono signal.
Partials analyse_partials(std::span<const float> signal, int rate, const PartialsOptions& options = {},
                          const Progress& progress = {});

/// The window, in samples, whose peaks explain a few frames of the signal best.
std::size_t choose_window(std::span<const float> signal, int rate);

/// The signal less the partials.
Buffer residual_of(std::span<const float> signal, const Partials& partials);

/// The mean of a clip's channels, over a stretch of it.
Buffer mono_of(const Clip& clip, Frames start, std::size_t count);

} // namespace acousma
