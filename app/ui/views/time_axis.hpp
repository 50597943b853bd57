#pragma once

#include "app/ui/shell/theme.hpp"
#include "audio/core/units.hpp"

#include <algorithm>

namespace acousma {

/// Between scene time and pixels.
struct TimeAxis {
    ImVec2 corner;
    ImVec2 size;
    Seconds start; ///< at the left edge
    Seconds span;

    /// What is out of sight is not far out, so that it can be drawn to.
    float x_of(Seconds time) const {
        return corner.x + size.x * static_cast<float>(std::clamp((time - start) / span, -100.0, 100.0));
    }
    Seconds length_of(float pixels) const { return span * (pixels / size.x); }
    Seconds time_at(float x) const { return std::max(start + length_of(x - corner.x), Seconds{0}); }
    bool shows(Seconds time) const { return time >= start && time <= start + span; }
};

inline void paint_playhead(const TimeAxis& axis, Seconds time) {
    ImGui::GetWindowDrawList()->AddLine({axis.x_of(time), axis.corner.y},
                                        {axis.x_of(time), axis.corner.y + axis.size.y}, colour::ink,
                                        px(1.5F));
}

} // namespace acousma
