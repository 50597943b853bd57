#pragma once

// Where things lie in a source's lane, and their picture. Nothing here reacts to the pointer.

#include "app/scene/source.hpp"
#include "app/ui/model/overview.hpp"
#include "app/ui/views/time_axis.hpp"

namespace acousma {

/// Of the strip of keyframes, below the regions.
float keyframes_top(const TimeAxis& lane);

ImVec2 spot_of(const GainPoint& point, const TimeAxis& lane);
ImVec2 spot_of(const Keyframe& key, const TimeAxis& lane);
ImVec2 fade_in_handle(const Region& region, const TimeAxis& lane);
ImVec2 fade_out_handle(const Region& region, const TimeAxis& lane);

/// In whole decibels, and 0 dB is sticky.
Decibels gain_at(float y, const TimeAxis& lane);

/// `overview` may be null.
void paint_region(const Region& region, const Overview* overview, const TimeAxis& lane, ImU32 with,
                  bool selected);

/// The gain curve and the keyframes.
void paint_automation(const Automation& automation, const TimeAxis& lane, ImU32 with);

} // namespace acousma
