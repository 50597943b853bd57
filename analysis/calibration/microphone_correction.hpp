#pragma once

#include "audio/core/units.hpp"

#include <algorithm>
#include <string>
#include <vector>

namespace acousma {

/// A microphone's own frequency response, as its maker measured it. Without points it is flat.
struct MicrophoneCorrection {
    struct Point {
        double hz;
        Decibels level;

        friend bool operator==(const Point&, const Point&) = default;
    };

    std::string name{};
    std::vector<Point> points{}; ///< by rising frequency, all above 0 Hz

    friend bool operator==(const MicrophoneCorrection&, const MicrophoneCorrection&) = default;

    /// Interpolated linearly in log frequency, and constant beyond the first and the last point.
    Decibels level_at(double hz) const {
        if (points.empty())
            return {};
        const auto above = std::ranges::upper_bound(points, hz, {}, &Point::hz);
        if (above == points.begin() || above == points.end())
            return (above == points.end() ? points.back() : points.front()).level;
        const Point& below = *(above - 1);
        return below.level +
               (above->level - below.level) * (std::log(hz / below.hz) / std::log(above->hz / below.hz));
    }
};

} // namespace acousma
