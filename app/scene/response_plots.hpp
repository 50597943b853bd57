#pragma once

// A calibration's responses as lines, for the window and the report to draw.

#include "app/scene/calibration_result.hpp"

namespace acousma {

struct ResponsePlot {
    struct Point {
        double x;
        double y;
    };
    struct Line {
        std::size_t index; ///< among the room's loudspeakers, for its colour
        std::size_t channel;
        std::vector<Point> points;
    };

    std::string title;
    Point lowest;
    Point highest;
    std::vector<Line> lines{};
    std::vector<Point> target{}; ///< empty if it is flat
};

/// Decibels against hertz, before correction and after. That is measured if there is a verification, and is
/// otherwise worked out.
std::array<ResponsePlot, 2> level_plots(const CalibrationResult& result);

/// Pressure against milliseconds likewise, with about `columns` points a line at most.
std::array<ResponsePlot, 2> impulse_plots(const CalibrationResult& result, double columns);

} // namespace acousma
