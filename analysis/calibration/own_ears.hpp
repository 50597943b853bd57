#pragma once

#include "analysis/calibration/room.hpp"

namespace acousma {

/// Stores in each loudspeaker the response that the two ears got from it. All must have been measured by two
/// ears, and aligned. They share one gain, which makes a preview as loud as through any other head.
void keep_ear_responses(std::span<MeasuredSpeaker* const> sound);

/// Whether there is a head between the microphones. There is none if a loudspeaker well to one side is
/// equally loud at both.
bool casts_shadow(std::span<MeasuredSpeaker* const> mains);

} // namespace acousma
