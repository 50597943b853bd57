#pragma once

#include "app/scene/partial_model.hpp"
#include "app/ui/shell/theme.hpp"

#include <set>

namespace acousma {

/// Between the time and frequency of partials and pixels. Frequency is logarithmic.
struct PartialsMap {
    static constexpr double lowest_hz = 40;
    static constexpr double octaves = 9;

    ImVec2 corner{};
    ImVec2 size{1, 1};
    Seconds length{1};

    // What is in view, as shares of the whole.
    ImVec2 low{0, 0};
    ImVec2 high{1, 1};

    float x_of(Seconds time) const {
        return corner.x + size.x * (static_cast<float>(time / length) - low.x) / (high.x - low.x);
    }
    float y_of(double hz) const {
        return corner.y +
               size.y * (high.y - static_cast<float>(std::log2(std::max(hz, 1.0) / lowest_hz) / octaves)) /
                   (high.y - low.y);
    }
    ImVec2 at(const Breakpoint& point) const { return {x_of({point.time}), y_of(point.hz)}; }
    Seconds time_at(float x) const { return length * std::lerp(low.x, high.x, (x - corner.x) / size.x); }
    double hz_at(float y) const {
        return lowest_hz * std::exp2(octaves * std::lerp(high.y, low.y, (y - corner.y) / size.y));
    }

    /// What lies at `pixel` stays there.
    void zoom_by(float time_factor, float pitch_factor, ImVec2 pixel);

    /// The track whose line passes nearest to `pixel`, within `reach` pixels; null if there is none.
    const Track* track_near(std::span<const Track> tracks, ImVec2 pixel, float reach) const;

    /// Those whose lines pass through the box with these corners.
    std::set<Id> tracks_through(std::span<const Track> tracks, ImVec2 from, ImVec2 to) const;
};

} // namespace acousma
