#pragma once

#include "audio/partials/synthesis.hpp"

namespace acousma {

/// Adds to `out`, whose first is frame `start`, by any oscillator but `direct`.
void play_by_bank(std::span<const Partial* const> partials, int rate, Frames start, std::span<float> out,
                  const SynthesisOptions& options);

} // namespace acousma
