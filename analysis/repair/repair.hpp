#pragma once

#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

inline constexpr Seconds longest_gap{5};

/// Marchand (2008), 4.2.3.3. The last two are that section's baselines.
enum class RepairMethod {
    automatic,  ///< `samples` for a short gap, and `partials` for a long one
    partials,   ///< each partial's frequency and amplitude are predicted from both sides
    samples,    ///< the samples are predicted from both sides
    polynomial, ///< each partial runs straight from one side to the other
};

struct Gap {
    Frames start;
    Frames end;
};

/// Replaces the samples of a gap, which must lie inside `signal`, and no others.
void repair(std::span<float> signal, int rate, Gap gap, RepairMethod method = RepairMethod::automatic);

/// The same for every channel of a clip. Only the gap is held in memory.
SharedClip repaired(SharedClip clip, Gap gap, RepairMethod method = RepairMethod::automatic);

/// The same for any number of gaps in turn, in time and memory that are linear in that number.
SharedClip repaired(SharedClip clip, std::span<const Gap> gaps, RepairMethod method,
                    const Progress& progress);

} // namespace acousma
