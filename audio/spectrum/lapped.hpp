#pragma once

#include "audio/core/buffer.hpp"

namespace acousma {

// The modified discrete cosine transform with a sine window. It has as many coefficients as samples,
// and keeps their energy.

/// Frames that follow one another in a signal.
struct LappedRun {
    std::size_t first; ///< the first sample
    std::size_t frames;
    // A joined end overlaps the neighbouring run by half a frame, and is complete only when that run has been
    // added too.
    bool joined_before;
    bool joined_after;
};

/// The coefficients of each frame, end to end. `sound` must reach half a frame beyond the run each way.
Buffer lapped_spectra(const Buffer& sound, std::size_t frame, const LappedRun& run);

/// The inverse, added to `sound`.
void add_lapped(const Buffer& spectra, std::size_t frame, const LappedRun& run, Buffer& sound);

} // namespace acousma
