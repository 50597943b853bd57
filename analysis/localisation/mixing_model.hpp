#pragma once

#include "analysis/localisation/survey.hpp"
#include "spatial/geometry/stereo.hpp"

#include <optional>
#include <span>

namespace acousma {

/// How the sources were mixed to two channels, and any error between the channels.
struct MixingModel {
    Recording recording = Recording::panned;
    ChannelCues fault{}; ///< a delay is detected only with panning, whose sources have none
};

/// Chooses among amplitude panning, a head, and spaced microphones, as `locate` does. If the model is
/// `known`, only the fault is estimated.
MixingModel fit_mixing_model(const Survey& survey, std::span<const Observation> votes,
                             std::optional<Recording> known);

} // namespace acousma
