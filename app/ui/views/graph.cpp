#include "app/ui/views/graph.hpp"

#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

#include <cmath>

namespace acousma {
namespace {

float share_along(const Graph::Axis& axis, double value) {
    return static_cast<float>(axis.logarithmic
                                  ? std::log(value / axis.lowest) / std::log(axis.highest / axis.lowest)
                                  : (value - axis.lowest) / (axis.highest - axis.lowest));
}

} // namespace

Graph::Axis Graph::even_axis(double lowest, double highest, int most, const std::string& unit) {
    const double least = (highest - lowest) / most;
    const double decade = std::pow(10, std::floor(std::log10(least)));
    double step = 10 * decade;
    for (const double factor : {5, 2, 1})
        if (factor * decade >= least)
            step = factor * decade;
    Axis axis{lowest, highest, {}};
    for (auto i = std::lround(std::ceil(lowest / step)); static_cast<double>(i) * step <= highest; ++i)
        axis.ticks.push_back(
            {static_cast<double>(i) * step, fmt::format("{:g}{}", static_cast<double>(i) * step, unit)});
    return axis;
}

Graph::Graph(const std::string& title, ImVec2 size, Axis x, Axis y)
    : x_(std::move(x)), y_(std::move(y)), corner_(ImGui::GetCursorScreenPos() + ImVec2(px(48), px(22))),
      size_(std::max(size.x - px(64), 1.0F), std::max(size.y - px(42), 1.0F)) {
    ImGui::Dummy(size);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(corner_, corner_ + size_, colour::floor);
    map_area("graph", corner_, corner_ + size_, title);
    paint_text(corner_ - ImVec2(0, px(3)), {0, 1}, title, colour::ink, Face::text);
    for (const Tick& tick : x_.ticks) {
        const ImVec2 foot = at(tick.value, y_.lowest);
        canvas.AddLine(foot, {foot.x, corner_.y}, tick.text.empty() ? colour::card : colour::control);
        paint_text(foot + ImVec2(0, px(3)), {0.5F, 0}, tick.text, colour::quiet);
    }
    for (const Tick& tick : y_.ticks) {
        const ImVec2 left = at(x_.lowest, tick.value);
        canvas.AddLine(left, left + ImVec2(size_.x, 0), tick.value == 0 ? colour::faint : colour::control);
        paint_text(left - ImVec2(px(5), 0), {1, 0.5F}, tick.text, colour::quiet);
    }
}

ImVec2 Graph::at(double x, double y) const {
    return corner_ + ImVec2(size_.x * share_along(x_, x), size_.y * (1 - share_along(y_, y)));
}

void Graph::line(std::span<const ImVec2> points, ImU32 with, float thickness) const {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.PushClipRect(corner_, corner_ + size_, true);
    canvas.AddPolyline(points.data(), static_cast<int>(points.size()), with, 0, thickness);
    canvas.PopClipRect();
}

std::optional<double> Graph::pointed_x() const {
    if (!ImGui::IsWindowHovered() || !ImGui::IsMouseHoveringRect(corner_, corner_ + size_))
        return std::nullopt;
    const double share = (ImGui::GetIO().MousePos.x - corner_.x) / size_.x;
    return x_.logarithmic ? x_.lowest * std::pow(x_.highest / x_.lowest, share)
                          : std::lerp(x_.lowest, x_.highest, share);
}

void Graph::caption(const std::string& text) const {
    paint_text(corner_ + ImVec2(size_.x, -px(3)), {1, 1}, text, colour::quiet);
}

} // namespace acousma
