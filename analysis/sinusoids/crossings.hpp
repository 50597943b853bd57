#pragma once

#include "audio/partials/partials.hpp"

namespace acousma {

/// Reconnects partials whose frequencies cross. While two lie within one lobe of the window, they make a
/// single peak that beats slowly and is as smooth as a true partial. So a tracker that follows one partial at
/// a time cannot tell which continues where. This runs after tracking, and compares both sides of the
/// crossing.
///
/// `partials` are as `track_peaks` gives them. `bin_hz` is the rate over the window's length.
void untangle_crossings(std::vector<Partial>& partials, Seconds hop, double bin_hz);

} // namespace acousma
