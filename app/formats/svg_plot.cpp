#include "app/formats/svg_plot.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// From a plot's values to the picture's pixels.
class PlotFrame {
public:
    static constexpr double left = 56;
    static constexpr double right = svg_plot_width - 24;
    static constexpr double top = 26;
    static constexpr double bottom = 276;

    PlotFrame(const ResponsePlot& plot, bool logarithmic) : plot_(&plot), logarithmic_(logarithmic) {}

    double x(double value) const {
        const double low = plot_->lowest.x;
        const double high = plot_->highest.x;
        return std::lerp(left, right,
                         std::clamp(logarithmic_ ? std::log(value / low) / std::log(high / low)
                                                 : (value - low) / (high - low),
                                    0.0, 1.0));
    }
    double y(double value) const {
        return std::lerp(
            bottom, top,
            std::clamp((value - plot_->lowest.y) / (plot_->highest.y - plot_->lowest.y), 0.0, 1.0));
    }

    std::string x_tick(double value, const std::string& text) const {
        return fmt::format(
            R"(<path d="M{0:.1f} {1}V{2}" stroke="#d5d8de"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4}</text>)",
            x(value), top, bottom, bottom + 16, text);
    }
    std::string y_tick(double value, const std::string& text) const {
        return fmt::format(
            R"(<path d="M{0} {1:.1f}H{2}" stroke="#d5d8de"/><text x="{3}" y="{1:.1f}" dy="4" text-anchor="end">{4}</text>)",
            left, y(value), right, left - 6, text);
    }

    std::string line(std::span<const ResponsePlot::Point> points, const std::string& style,
                     const std::string& name) const {
        std::string path;
        for (const ResponsePlot::Point& point : points)
            if (!logarithmic_ || point.y > plot_->lowest.y)
                path += fmt::format("{:.1f},{:.1f} ", x(point.x), y(point.y));
        return fmt::format("<polyline fill=\"none\" {} points=\"{}\"><title>{}</title></polyline>\n", style,
                           path, name);
    }

private:
    const ResponsePlot* plot_;
    bool logarithmic_;
};

std::string level_grid(const PlotFrame& frame) {
    std::string svg;
    for (const int hz : {50, 100, 200, 500, 1000, 2000, 5000, 10000, 20000})
        svg += frame.x_tick(hz, hz < 1000 ? fmt::format("{} Hz", hz) : fmt::format("{} kHz", hz / 1000));
    for (int db = -20; db <= 15; db += 5)
        svg += frame.y_tick(db, fmt::format("{} dB", db));
    return svg;
}

std::string impulse_grid(const PlotFrame& frame, double last_ms) {
    int step = 100;
    for (const int finer : {50, 20, 10, 5, 2})
        step = last_ms / finer <= 12 ? finer : step;
    std::string svg;
    for (int ms = 0; ms <= last_ms; ms += step)
        svg += frame.x_tick(ms, fmt::format("{} ms", ms));
    for (const int pressure : {-1, 0, 1})
        svg += frame.y_tick(pressure, std::to_string(pressure));
    return svg;
}

} // namespace

std::string svg_of(const ResponsePlot& plot, PlotKind kind) {
    const PlotFrame frame(plot, kind == PlotKind::levels);
    std::string svg = fmt::format(
        R"(<svg viewBox="0 0 {0} {1}" width="{0}" height="{1}" role="img"><text x="{2}" y="16" font-size="15">{3}</text>)",
        svg_plot_width, PlotFrame::bottom + 24, PlotFrame::left, markup_text(plot.title));
    svg += (kind == PlotKind::levels ? level_grid(frame) : impulse_grid(frame, plot.highest.x)) + "\n";
    for (const ResponsePlot::Line& line : plot.lines)
        svg +=
            frame.line(line.points, fmt::format(R"(stroke="{}" stroke-width="1.3")", plot_colour(line.index)),
                       fmt::format("Output {}", line.channel));
    if (!plot.target.empty())
        svg +=
            frame.line(plot.target, R"(stroke="black" stroke-width="1.5" stroke-dasharray="6 4")", "Target");
    return svg + "</svg>\n";
}

std::string plot_colour(std::size_t index) {
    // After Okabe and Ito (2008), with darker ones in place of the yellow, which paper does not show.
    constexpr std::array colours{"#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#0072b2",
                                 "#d55e00", "#8a7b00", "#7a4fc0", "#555555"};
    return colours.at(index % colours.size());
}

std::string markup_text(std::string_view text) {
    std::string safe;
    for (const char c : text)
        if (c == '&' || c == '<' || c == '>')
            safe += fmt::format("&#{};", static_cast<int>(c));
        else
            safe += c;
    return safe;
}

} // namespace acousma
