#pragma once

#include "spatial/head/hrtf.hpp"
#include "spatial/layout/layout.hpp"
#include "spatial/panning/panner.hpp"

#include <memory>

namespace acousma {

// Where a function takes an `Hrtf`, null stands for the parametric head.

/// Two outputs, left and right ear.
std::unique_ptr<Panner> make_headphone_panner(const Hrtf* hrtf, int rate);

/// One output for each of `speakers`, in their order.
std::unique_ptr<Panner> make_vbap_panner(std::span<const Speaker> speakers, int rate);

/// Likewise, with filters on the nearest loudspeakers that give the listener's ears what a real source
/// would (Marchand 2008, 7.6.2). They never boost by more than 12 dB.
std::unique_ptr<Panner> make_transaural_panner(std::span<const Speaker> speakers, const Hrtf* hrtf, int rate);

/// Likewise, by all-round Ambisonic decoding with max-rE weights (Zotter and Frank, 2012), at unit power.
std::unique_ptr<Panner> make_allrad_panner(std::span<const Speaker> speakers, int rate);

/// Likewise, by distance-based amplitude panning (Lossius, Baltazar and de la Hogue, 2009).
std::unique_ptr<Panner> make_dbap_panner(std::span<const Speaker> speakers, int rate);

/// One output for each spherical harmonic up to `order`, as `harmonics_of` gives them.
std::unique_ptr<Panner> make_ambisonic_panner(std::size_t order, int rate);

std::unique_ptr<Head> make_head(const Hrtf* hrtf, const FrequencyGrid& grid);

} // namespace acousma
