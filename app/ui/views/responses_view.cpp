#include "app/ui/views/panels.hpp"

#include "app/scene/response_plots.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/graph.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

std::vector<ImVec2> places_of(const Graph& graph, std::span<const ResponsePlot::Point> points) {
    std::vector<ImVec2> places(points.size());
    std::ranges::transform(points, places.begin(),
                           [&](const ResponsePlot::Point& point) { return graph.at(point.x, point.y); });
    return places;
}

/// The chosen one comes last, to lie on top, and dims the others.
void draw_plot(const Graph& graph, const ResponsePlot& plot, std::size_t chosen) {
    for (const bool on_top : {false, true})
        for (const ResponsePlot::Line& line : plot.lines)
            if ((line.channel == chosen) == on_top)
                graph.line(places_of(graph, line.points),
                           faded(source_colour(line.index), chosen == 0 || on_top ? 1 : 0.3F),
                           px(on_top ? 2.2F : 1.4F));
    const std::vector<ImVec2> target = places_of(graph, plot.target);
    for (std::size_t i = 0; i + 3 <= target.size(); i += 4) // dashes
        graph.line(std::span(target).subspan(i, 3), colour::ink, px(1.8F));
}

Graph::Axis frequency_axis() {
    Graph::Axis axis{40, 20000, {}, true};
    for (const int decade : {10, 100, 1000, 10000})
        for (int digit = 1; digit < 10; ++digit) {
            const int hz = digit * decade;
            const std::string text = hz < 1000 ? fmt::format("{} Hz", hz) : fmt::format("{} kHz", hz / 1000);
            if (hz >= axis.lowest && hz <= axis.highest)
                axis.ticks.push_back(
                    {static_cast<double>(hz), digit == 1 || digit == 2 || digit == 5 ? text : ""});
        }
    return axis;
}

void frequency_graph(const ResponsePlot& plot, std::size_t chosen, ImVec2 size) {
    const Graph graph(plot.title, size, frequency_axis(),
                      Graph::even_axis(plot.lowest.y, plot.highest.y,
                                       std::max(static_cast<int>(size.y / px(26)), 2), " dB"));
    draw_plot(graph, plot, chosen);
    if (const auto hz = graph.pointed_x()) {
        const auto i = std::lround(curve_points_an_octave * std::log2(*hz / curve_hz(0)));
        const auto line = std::ranges::find(plot.lines, chosen, &ResponsePlot::Line::channel);
        const bool on_curve = line != plot.lines.end() && i >= 0 && i < std::ssize(line->points);
        graph.caption(
            fmt::format("{:.0f} Hz{}", *hz, on_curve ? fmt::format(", {:+.1f} dB", line->points[i].y) : ""));
    }
}

void impulse_graph(const ResponsePlot& plot, std::size_t chosen, ImVec2 size) {
    const Graph graph(plot.title, size, Graph::even_axis(plot.lowest.x, plot.highest.x, 10, " ms"),
                      Graph::even_axis(plot.lowest.y, plot.highest.y, 5, ""));
    draw_plot(graph, plot, chosen);
    if (const auto milliseconds = graph.pointed_x())
        graph.caption(fmt::format("{:.2f} ms", *milliseconds));
}

/// Each loudspeaker's colour and reverberation time. A click chooses one.
void response_legend(const Room& room, std::size_t& chosen) {
    label("Output, decay", colour::quiet, Face::small);
    for (std::size_t i = 0; i < room.speakers.size(); ++i) {
        const SpeakerMeasurement& heard = room.speakers[i].heard;
        std::string decay = heard.subwoofer ? "sub" : "none";
        if (heard.arrival.reverberation)
            decay = fmt::format("{:.2f} s", heard.arrival.reverberation->value);
        const ImVec2 corner =
            ImGui::GetCursorScreenPos() + ImVec2(px(2), ImGui::GetTextLineHeight() / 2 - px(2));
        if (choice(fmt::format("      {}:  {}", heard.channel, heard.fault.empty() ? decay : "fault"),
                   chosen == heard.channel))
            chosen = chosen == heard.channel ? 0 : heard.channel;
        ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + ImVec2(px(14), px(4)), source_colour(i));
    }
}

} // namespace

void responses_view(Calibrator& calibrator, const CalibrationResult& result) {
    const float legend_width = px(112);
    const ImVec2 room_for_graphs = ImGui::GetContentRegionAvail() - ImVec2(legend_width, 0);
    const ImVec2 size{room_for_graphs.x, (room_for_graphs.y - ImGui::GetStyle().ItemSpacing.y) / 2 - px(1)};
    const bool impulses = calibrator.shown == Calibrator::Shown::impulses;
    const auto plots = impulses ? impulse_plots(result, size.x) : level_plots(result);
    ImGui::BeginGroup();
    if (plots[0].lines.empty())
        label("No loudspeaker was heard well enough to have a response.", colour::quiet);
    else
        for (const ResponsePlot& plot : plots)
            (impulses ? impulse_graph : frequency_graph)(plot, calibrator.chosen_channel, size);
    ImGui::EndGroup();
    ImGui::SameLine();
    begin_child("legend", {0, 0}, false);
    response_legend(result.room(), calibrator.chosen_channel);
    ImGui::EndChild();
}

} // namespace acousma
