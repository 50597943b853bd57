#pragma once

#include "analysis/calibration/burst_checks.hpp"
#include "analysis/calibration/examined_take.hpp"

namespace acousma {

/// Distortion from which a loudspeaker is said to distort. A subwoofer may have three times as much.
inline constexpr double audible_distortion = 0.03;

/// What the checks found in one take.
struct ChainEvidence {
    struct OfSpeaker {
        std::size_t channel;
        std::optional<BurstComparison> quiet; ///< against the loud burst, if the probe has both
        double distortion;
    };

    std::vector<OfSpeaker> speakers{};       ///< those without a fault
    std::optional<BurstComparison> repeat{}; ///< the last burst against the first
    Decibels ducking{};                      ///< by `noise_ducking`, for a probe that has one level
};

/// Puts the evidence into words. What most loudspeakers share is blamed on what they have in common.
std::vector<ChainNote> notes_on(const ChainEvidence& evidence);

/// As "loudspeaker 2" or "loudspeakers 1, 2 and 5".
std::string loudspeakers_text(std::span<const std::size_t> channels);

} // namespace acousma
