#pragma once

#include "analysis/calibration/room.hpp"

namespace acousma {

/// Gives each loudspeaker, which must have been heard by two ears and aligned, the response that they got.
/// Together they are scaled so that a preview is as loud as through any other head.
void keep_ear_responses(std::span<MeasuredSpeaker* const> sound);

/// False if a loudspeaker was well to one side, and yet as loud at both microphones: then no head is between
/// them.
bool casts_shadow(std::span<MeasuredSpeaker* const> mains);

} // namespace acousma
