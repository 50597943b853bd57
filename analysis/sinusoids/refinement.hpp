#pragma once

#include "audio/core/progress.hpp"
#include "audio/partials/partials.hpp"

namespace acousma {

struct Refinement {
    std::size_t window; ///< samples; shorter than the analysis's, to recover what that smoothed away
    std::size_t hop;    ///< between the breakpoints
    int rounds;
};

/// Analysis by synthesis: in each round, the residual at each breakpoint's frequency is added to that
/// breakpoint.
void refine_partials(Partials& partials, std::span<const float> signal, const Refinement& refinement,
                     const Progress& progress);

} // namespace acousma
