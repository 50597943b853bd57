#pragma once

// The old names of a released header, which includes this at its end.

#include "analysis/separation/kernels.hpp"

namespace acousma {

inline void likelihood_slopes(const StereoBand& mix, const BandModel& model, const Lanes& weight,
                              std::span<Lanes> up, std::span<Lanes> down) {
    likelihood_gradients(mix, model, weight, up, down);
}

inline void divergence_slopes(std::span<const Lanes> target, std::span<const Lanes> model,
                              std::span<Lanes> up, std::span<Lanes> down) {
    divergence_gradients(target, model, up, down);
}

inline void add_spatial_slopes(const StereoBand& mix, const BandModel& model, std::span<CovarianceBand> up,
                               std::span<CovarianceBand> down) {
    add_spatial_gradients(mix, model, up, down);
}

} // namespace acousma
