#pragma once

#include "analysis/localisation/survey.hpp"
#include "spatial/geometry/stereo.hpp"

#include <optional>
#include <span>

namespace acousma {

/// How a recording was made, and what has gone wrong between its channels since.
struct MixingModel {
    Recording recording = Recording::panned;
    ChannelCues fault{}; ///< a skew can be told only in a studio mix, whose sources should have no delay
};

/// Each kind of recording offers its best four sources, and the one that explains most of the votes wins.
/// If `known` is given, only the fault is sought.
MixingModel fit_mixing_model(const Survey& survey, std::span<const Observation> votes,
                             std::optional<Recording> known);

} // namespace acousma
