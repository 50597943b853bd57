#pragma once

#include "audio/partials/partials.hpp"

namespace acousma {

/// Marchand (2008), 1.55.
double bark_of(double hz);

/// The threshold of hearing (Terhardt, 1979), where full scale is heard at 96 dB SPL.
Decibels hearing_threshold(double hz);

/// Sorts the breakpoints of one instant by frequency, and gives the masking threshold at each: the highest
/// of all their masks, its own included, and the threshold of hearing.
std::vector<Decibels> masks_over(std::span<Breakpoint*> points);

/// Silences every breakpoint that is below that threshold or masked by another of the same instant
/// (Marchand 2008, 3.3.3), and drops partials that are then silent. Returns the share silenced.
double prune_inaudible(Partials& partials);

} // namespace acousma
