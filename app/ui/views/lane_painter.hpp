#pragma once

// Where things lie in a source's lane, and their picture. Nothing here reacts to the pointer.

#include "app/scene/source.hpp"
#include "app/ui/model/overview.hpp"
#include "app/ui/views/time_axis.hpp"

namespace acousma {

/// Of the strip of keyframes, below the regions.
float keyframes_top(const TimeAxis& lane);

ImVec2 spot_of(const CurvePoint& point, Automated what, const TimeAxis& lane);
ImVec2 spot_of(const Keyframe& key, const TimeAxis& lane);
ImVec2 fade_in_handle(const Region& region, const TimeAxis& lane);
ImVec2 fade_out_handle(const Region& region, const TimeAxis& lane);

/// In whole units as they are shown. The neutral value is sticky.
double curve_value_at(float y, Automated what, const TimeAxis& lane);

/// `overview` may be null.
void paint_region(const Region& region, const Overview* overview, const TimeAxis& lane, ImU32 with,
                  bool selected);

/// The keyframes and the curves, of which only the `edited` one shows its points.
void paint_automation(const Source& source, Automated edited, const TimeAxis& lane, ImU32 with);

} // namespace acousma
