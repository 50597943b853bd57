#pragma once

#include "audio/partials/partials.hpp"

#include <span>

namespace acousma {

// Cues for grouping partials into sources (Marchand 2008, section 8.1).

/// The measure D of 8.1 for frames `hop` apart: the amplitude of the partials born within 15 ms of a
/// frame, over that of all that sound then. It is near 1 where a note begins, even a slow one.
std::vector<float> onset_measure(const Partials& partials, Seconds hop, std::size_t frames);

/// The dissimilarity of 8.11 between two frequency trajectories, given in cents: how much worse each is
/// predicted by the other's linear model than by its own. It is near 1 or below for one instrument.
double evolution_dissimilarity(std::span<const double> a, std::span<const double> b);

} // namespace acousma
