#pragma once

#include "analysis/calibration/impulse_response.hpp"
#include "audio/filters/bell.hpp"

namespace acousma {

/// The rate at which equalisers are fitted and drawn. At another, a band's skirts differ a little in the top
/// octaves.
inline constexpr int equaliser_rate = 48000;

inline constexpr std::size_t most_fitted_bells = 8;
inline constexpr Decibels largest_boost{6};

/// Fits bands that make `curve` flat up to `highest_hz`, and leave it alone above. Together they may cut by
/// any amount, and boost by at most `largest_boost`. They do not fill a null, since other seats do not have
/// it, nor boost the roll-off at either end, which the loudspeaker cannot play.
std::vector<Bell> fit_equaliser(const ResponseCurve& curve, double highest_hz);

/// `curve` after it has been filtered by `bells`.
ResponseCurve equalised(ResponseCurve curve, std::span<const Bell> bells);

} // namespace acousma

// Deprecated names, for programs that still use them.
#include "analysis/calibration/whole_response.hpp"
