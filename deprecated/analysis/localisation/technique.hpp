#pragma once

// The old path and the old names of a released header.

#include "analysis/localisation/mixing_model.hpp"

namespace acousma {

using Technique = MixingModel;

inline MixingModel technique_of(const Survey& survey, std::span<const Observation> votes,
                                std::optional<Recording> known) {
    return fit_mixing_model(survey, votes, known);
}

} // namespace acousma
