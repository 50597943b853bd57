#pragma once

#include "analysis/sinusoids/peaks.hpp"
#include "audio/partials/partials.hpp"

namespace acousma {

/// How a partial chooses its next peak.
enum class Tracker {
    mq,      ///< the nearest in frequency (McAulay and Quatieri, 1986)
    burg,    ///< the nearest to a linear prediction
    hfc,     ///< the first on the smoothest way through the next frames; see smoothness.hpp
    rls,     ///< the nearest to an adaptive prediction
    lattice, ///< the same, more cheaply
};

struct TrackingOptions {
    Tracker tracker = Tracker::mq;
    double reach_hz = 40;        ///< how far a peak may be from where it was expected
    std::size_t longest_gap = 4; ///< frames without a peak that a partial survives
    std::size_t shortest = 3;    ///< frames
};

/// Links peaks into partials. Frame n is at n times `hop`, with its peaks in order of frequency. A partial
/// has a breakpoint in every frame of its life, and a silent one before and after.
std::vector<Partial> track_peaks(std::vector<std::vector<Peak>> frames, Seconds hop,
                                 const TrackingOptions& options);

} // namespace acousma
