#pragma once

#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

#include <span>

namespace acousma {

/// A small picture of a whole sound, for the timeline.
struct Overview {
    static constexpr std::size_t columns = 1200;
    static constexpr std::size_t rows = 128; ///< from `lowest_hz` up, an equal ratio apart
    static constexpr double lowest_hz = 40;
    static constexpr double highest_hz = 16000;

    Seconds duration;
    std::vector<double> energies{0}; ///< the running sum of the mean power of each of many even slices
    std::vector<float> powers =
        std::vector<float>(columns * rows); ///< [column * rows + row]; 1 is a full-scale tone

    /// The RMS between two of the sound's own times.
    float level(Seconds from, Seconds to) const;
};

/// Reads the clips side by side, since entities separated on demand share their work.
std::vector<Overview> overviews_of(std::span<const SharedClip> clips, const Progress& progress);

} // namespace acousma
