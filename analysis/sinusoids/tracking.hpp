#pragma once

#include "analysis/sinusoids/peaks.hpp"
#include "audio/partials/partials.hpp"

namespace acousma {

/// How a partial chooses its next peak.
enum class Tracker {
    mq,      ///< the nearest in frequency (McAulay and Quatieri, 1986)
    burg,    ///< the nearest to a linear prediction (Lagrange, Marchand and Rault, 2007)
    hfc,     ///< the first of the smoothest trajectory ahead (the same paper); see smoothness.hpp
    rls,     ///< the nearest to a joint prediction of frequency and amplitude (Nunes and others)
    lattice, ///< the same with each predicted by itself, more cheaply
};

struct TrackingOptions {
    Tracker tracker = Tracker::mq;
    double reach_hz = 40; ///< how far a peak may be from where it was expected
    /// Frames without a peak that a partial survives. Under `burg` and `hfc` it grows with each peak, to 500
    /// ms.
    std::size_t longest_gap = 4;
    std::size_t shortest = 3; ///< frames
    /// For partials under this share of a frame's strongest peak, `burg` and `hfc` act as `mq`, to save time.
    double faint = 0;
};

/// Links peaks into partials. Frame n is at n times `hop`, with its peaks in order of frequency. A partial
/// has a breakpoint in every frame of its life, and a silent one before and after.
std::vector<Partial> track_peaks(std::vector<std::vector<Peak>> frames, Seconds hop,
                                 const TrackingOptions& options);

} // namespace acousma
