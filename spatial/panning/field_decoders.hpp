#pragma once

// Decoders of Ambisonic fields, in ACN order with SN3D gains.

#include "audio/core/buffer.hpp"
#include "spatial/layout/layout.hpp"
#include "spatial/panning/panner.hpp"

namespace acousma {

/// For each harmonic, a gain to each loudspeaker, by AllRAD. It leaves out the orders above `order`, and
/// those that the loudspeakers are too few for. A plane wave has unit power, as a mean over all directions.
Buffer speaker_decoder(std::span<const Speaker> speakers, std::size_t order);

/// For each harmonic, a response to each ear, on the grid of a panner for headphones.
///
/// Up to the frequency that the order can resolve they fit that panner's responses by least squares. Above,
/// they fit only their magnitudes, which keeps the treble and its differences of level (Schörkhuber,
/// Zaunschirm and Höldrich, 2018).
std::vector<std::array<OutputFilter, 2>> headphone_decoder(const Panner& headphones, std::size_t order);

} // namespace acousma
