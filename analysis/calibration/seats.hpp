#pragma once

#include "analysis/calibration/inspection.hpp"

namespace acousma {

/// The mean of a curve's levels in a band, as far as it reaches.
Decibels mean_level(const ResponseCurve& curve, double low_hz, double high_hz);

/// The mean power of one loudspeaker's responses. Each is first brought to the level of the first, so that a
/// seat beside the loudspeaker counts no more than another.
ResponseCurve mean_over_seats(std::span<const ResponseCurve> curves, bool subwoofer);

/// Measures the takes from the other seats, and sets the inspection's means. Its room must have its
/// loudspeakers. Throws `Error`.
void add_other_seats(Inspection& inspection, std::span<const SeatTake> takes, const MeasurementOptions& how);

} // namespace acousma
