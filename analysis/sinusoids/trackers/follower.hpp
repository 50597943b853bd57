#pragma once

#include "analysis/sinusoids/predictors.hpp"
#include "analysis/sinusoids/tracking.hpp"

#include <algorithm>
#include <optional>

namespace acousma {

/// The peaks of the present frame and those after it, each in order of frequency. A peak with no amplitude
/// has been taken by another partial.
using FramesAhead = std::span<const std::vector<Peak>>;

/// The rule by which one partial chooses its next peak. It is the only thing in which trackers differ. In
/// each frame, `track_peaks` calls `priority`, then `choose`, and then `take` with the peak, or `coast` if
/// there was none.
class Follower {
public:
    Follower() = default;
    Follower(const Follower&) = delete;
    Follower& operator=(const Follower&) = delete;
    virtual ~Follower() = default;

    /// A partial below this amplitude in the present frame is not worth a costly choice.
    virtual void set_faint_below(double /*amplitude*/) {}

    /// The partial with the highest priority chooses first.
    virtual double priority(std::span<const Peak> peaks) = 0;

    /// A peak of the present frame, if any fits.
    virtual std::optional<std::size_t> choose(FramesAhead frames) = 0;

    /// Where the partial should be in the present frame.
    virtual PartialParameters expected() = 0;

    virtual void take(PartialParameters peak) = 0;
    virtual void coast() = 0;

    /// For how many consecutive frames it may now go without a peak.
    virtual std::size_t patience() const = 0;
};

using MakeFollower = std::unique_ptr<Follower>(PartialParameters birth, const TrackingOptions& options,
                                               Seconds hop);
MakeFollower mq_follower, burg_follower, hfc_follower, rls_follower, lattice_follower;

/// `std::lower_bound` by counting, first in strides and then singly. A binary search would guess half of its
/// branches wrongly.
inline std::span<const Peak>::iterator first_peak_from(std::span<const Peak> peaks, double hz) {
    constexpr std::size_t stride = 6;
    std::size_t strides = 0;
    for (std::size_t i = stride; i < peaks.size(); i += stride)
        strides += peaks[i - 1].hz < hz ? 1 : 0;
    const std::size_t first = std::min(strides * stride, peaks.size() - std::min(peaks.size(), stride));
    std::size_t below = first;
    for (std::size_t i = first; i < std::min(first + stride, peaks.size()); ++i)
        below += peaks[i].hz < hz ? 1 : 0;
    return peaks.begin() + static_cast<std::ptrdiff_t>(below);
}

/// The free peak within `reach_hz` of `hz` that costs least.
template <class Cost>
std::optional<std::size_t> cheapest_peak(std::span<const Peak> peaks, double hz, double reach_hz,
                                         const Cost& cost) {
    std::optional<std::size_t> best;
    double least = INFINITY;
    for (auto peak = first_peak_from(peaks, hz - reach_hz); peak != peaks.end() && peak->hz <= hz + reach_hz;
         ++peak)
        if (peak->amplitude > 0 && cost(*peak) < least) {
            least = cost(*peak);
            best = peak - peaks.begin();
        }
    return best;
}

inline std::optional<std::size_t> nearest_peak(std::span<const Peak> peaks, double hz, double reach_hz) {
    return cheapest_peak(peaks, hz, reach_hz, [hz](const Peak& peak) { return std::abs(peak.hz - hz); });
}

} // namespace acousma
