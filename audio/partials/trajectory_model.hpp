#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace acousma {

/// A value, and the limits within which a model of it must stay.
struct Tolerance {
    double value;
    double lowest;
    double highest;
};

/// A stretch of a partial's frequency or level as one polynomial or one sum of cosines (Marchand 2008, 5.1
/// and 5.2). Both bases are orthonormal, so that every coefficient is rounded to the same step.
struct TrajectoryModel {
    static constexpr std::size_t most_polynomial_terms = 8;

    bool cosines = false;
    int step_exponent = 0; ///< the step is 2 to this power
    std::vector<std::int32_t> terms;

    /// The model at `count` points. It must not have more terms than that.
    std::vector<double> values(std::size_t count) const;
};

/// A model with few terms that stays within the limits. Each limit must differ from its value by at least
/// 0.1, and by at least a thousandth of the value. The lower limit must be at least as far away as the upper.
TrajectoryModel model_within(std::span<const Tolerance> trajectory);

} // namespace acousma
