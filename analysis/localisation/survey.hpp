#pragma once

#include "analysis/localisation/covariance.hpp"
#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

#include <vector>

namespace acousma {

/// A spectral peak, and the direction it came from.
struct Observation {
    std::size_t bin = 0;
    Covariance direction; ///< rank 1, trace 1
    double impurity = 0;  ///< the diffuseness round the peak: near 0 if it holds only one source
    double power = 0;

    double level_db() const; ///< 7.15: left over right
    double phase() const;    ///< radians that left leads by, wrapped
};

/// A sample of the spectral peaks of a stereo recording, from which directions are estimated. Its size is
/// bounded, whatever the recording's length.
struct Survey {
    double hz_per_bin = 0;
    std::size_t bins = 0;
    std::vector<Observation> observations;

    double hz(std::size_t bin) const { return hz_per_bin * static_cast<double>(bin); }
};

/// The window, in samples, that suits most music and speech: the power of two nearest 93 ms.
std::size_t standard_window(int rate);

/// Collects peaks from short excerpts spread evenly over a stereo clip.
Survey survey(const Clip& recording, const Progress& progress = {});

} // namespace acousma
