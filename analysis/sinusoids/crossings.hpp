#pragma once

#include "audio/partials/partials.hpp"

namespace acousma {

/// Joins partials that glide through each other. While two lie within one lobe of the window they make a
/// single peak that beats slowly, which is as smooth as a true partial, so no tracker that looks at one
/// partial at a time can tell which way out is whose. This looks at both sides afterwards.
///
/// `partials` are as `track_peaks` gives them. `bin_hz` is the rate over the window's length.
void untangle_crossings(std::vector<Partial>& partials, Seconds hop, double bin_hz);

} // namespace acousma
