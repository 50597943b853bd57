#pragma once

// The old names of a released header, which includes this at its end.

#include "analysis/sinusoids/predictors.hpp"

namespace acousma {

using Place = PartialParameters;
using PlacePredictor = PartialPredictor;

inline constexpr std::size_t longest_course = longest_trajectory;

inline void continue_course(std::span<const double> past, std::size_t order, std::span<double> future) {
    extrapolate_trajectory(past, order, future);
}

} // namespace acousma
