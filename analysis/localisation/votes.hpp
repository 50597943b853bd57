#pragma once

#include "analysis/localisation/survey.hpp"

namespace acousma {

/// A few thousand observations, drawn so that each deserves the same say about where sources are.
/// Pure peaks are drawn far more often than loud ones, and every third of an octave gets a hearing,
/// so that a bass or a cymbal is not outvoted by a piano. Empty for silence.
std::vector<Observation> draw_votes(const Survey& survey);

} // namespace acousma
