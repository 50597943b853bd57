#pragma once

#include "app/ui/shell/theme.hpp"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace acousma {

/// A pair of labelled axes in the current window, and lines between them. It lasts one frame.
class Graph {
public:
    struct Tick {
        double value;
        std::string text; ///< empty for a faint line alone
    };
    struct Axis {
        double lowest;
        double highest;
        std::vector<Tick> ticks;
        bool logarithmic = false;
    };

    /// Ticks at the multiples of 1, 2 or 5 times a power of ten, `most` of them at most.
    static Axis even_axis(double lowest, double highest, int most, const std::string& unit);

    /// Paints the grid and its labels within `size` from the cursor, and moves the cursor past it.
    Graph(const std::string& title, ImVec2 size, Axis x, Axis y);

    ImVec2 at(double x, double y) const;

    /// Through points that `at` gave. What leaves the axes is cut off.
    void line(std::span<const ImVec2> points, ImU32 with, float thickness) const;

    /// The value on the x axis under the pointer, if that is over the graph.
    std::optional<double> pointed_x() const;

    /// In the top right corner.
    void caption(const std::string& text) const;

private:
    Axis x_;
    Axis y_;
    ImVec2 corner_;
    ImVec2 size_;
};

} // namespace acousma
