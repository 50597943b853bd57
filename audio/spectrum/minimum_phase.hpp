#pragma once

#include "audio/spectrum/fft.hpp"

namespace acousma {

/// Gives the magnitudes in `fft.spectrum()` the phase of the shortest causal filter that has them,
/// by folding the cepstrum (Oppenheim and Schafer). The result replaces them.
void make_minimum_phase(Fft& fft) noexcept;

} // namespace acousma
