#pragma once

#include "analysis/localisation/survey.hpp"

namespace acousma {

/// The "votes": a few thousand observations, resampled so that all have equal weight as evidence of
/// direction. A peak is drawn mainly for holding one source only, and hardly for being loud. The thirds of an
/// octave are roughly balanced, so that a piano does not outweigh a bass or a cymbal. Empty for silence.
std::vector<Observation> draw_votes(const Survey& survey);

} // namespace acousma
