#pragma once

#include "analysis/sinusoids/peaks.hpp"

#include <optional>

namespace acousma {

/// Measures how fast a partial's frequency and amplitude change: the high-frequency content of Lagrange,
/// Marchand and Rault (2007), section VI. A true partial has hardly any above a quarter of the frame rate.
class HighFrequencyContent {
public:
    explicit HighFrequencyContent(const Peak& birth) : hz_{birth.hz}, amplitude_{birth.amplitude} {}

    void take(double hz, double amplitude) {
        hz_.take(hz);
        amplitude_.take(amplitude);
    }

    /// Searches several frames for the smoothest continuation (equation 17). In each frame it takes a peak
    /// within `reach_hz` of the prediction, or else the prediction itself. Returns the peak taken in the
    /// first frame, if any. Peaks with no amplitude belong to other partials.
    std::optional<std::size_t> smoothest(std::span<const std::vector<Peak>> frames,
                                         std::span<const double> hz, std::span<const double> amplitude,
                                         double reach_hz, std::size_t gap = 0) const;

private:
    struct HighPass {
        double origin;
        std::array<double, 4> state{};
        double energy = 0;
        double usual = 0; // the mean square of the last frames

        void take(double value);
    };

    HighPass hz_;
    HighPass amplitude_;
};

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/old_names/smoothness.hpp"
