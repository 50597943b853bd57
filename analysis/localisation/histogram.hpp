#pragma once

#include "analysis/localisation/survey.hpp"
#include "spatial/geometry/stereo.hpp"

#include <span>

namespace acousma {

/// How much of a recording comes from each azimuth. Cell 0 is hard right, the last hard left.
struct Histogram {
    static constexpr std::size_t cells = 241;

    Degrees widest = stereo_half_width;
    std::vector<double> weights = std::vector<double>(cells); ///< they sum to 1, or to 0 for silence

    Degrees cell_width() const { return widest * (2.0 / (cells - 1)); }
    Degrees azimuth(std::size_t cell) const { return cell_width() * static_cast<double>(cell) - widest; }
    std::size_t cell(Degrees azimuth) const;

    /// Blurred by a Gaussian, mirrored at the ends so that a hard-panned source stays a peak.
    Histogram smoothed(Degrees deviation) const;
};

struct HistogramPeak {
    Degrees azimuth;
    double height;
    double weight; ///< the area of the peak above `saddle`
    double saddle; ///< the height of the dip between it and a higher peak; 0 if there is none
};

/// Counts each vote at the azimuth that its own cues give.
Histogram histogram_of(const Survey& survey, std::span<const Observation> votes, Recording recording);

/// Every local maximum, in order of falling `weight`.
std::vector<HistogramPeak> peaks_of(const Histogram& histogram);

} // namespace acousma
