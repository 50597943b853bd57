#pragma once

#include "audio/partials/partials.hpp"

namespace acousma {

/// Marchand (2008), 1.55.
double bark_of(double hz);

/// The threshold of hearing (Terhardt, 1979), where full scale is heard at 96 dB SPL.
Decibels hearing_threshold(double hz);

/// Silences every breakpoint that is below that threshold or masked by another of the same instant
/// (Marchand 2008, 3.3.3), and drops partials that are then silent. Returns the share silenced.
double prune_inaudible(Partials& partials);

} // namespace acousma
