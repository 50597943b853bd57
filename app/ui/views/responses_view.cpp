#include "app/ui/views/panels.hpp"

#include "analysis/calibration/equalise.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/graph.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// One loudspeaker's line.
struct ResponseTrace {
    const MeasuredSpeaker* measured;
    ImU32 colour;
    bool chosen;

    void draw(const Graph& graph, std::span<const ImVec2> points) const {
        graph.line(points, colour, px(chosen ? 2.2F : 1.4F));
    }
};

/// The chosen one comes last, to lie on top, and dims the others.
std::vector<ResponseTrace> traces_of(const Room& room, std::size_t chosen) {
    std::vector<ResponseTrace> traces;
    for (std::size_t i = 0; i < room.speakers.size(); ++i)
        if (const SpeakerMeasurement& heard = room.speakers[i].heard; heard.fault.empty())
            traces.push_back({&room.speakers[i],
                              faded(source_colour(i), chosen == 0 || chosen == heard.channel ? 1 : 0.3F),
                              chosen == heard.channel});
    std::stable_partition(traces.begin(), traces.end(), std::not_fn(&ResponseTrace::chosen));
    return traces;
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

/// The median of the main loudspeakers from 200 Hz to 4 kHz, which is drawn as 0 dB.
double middle_level(std::span<const ResponseTrace> traces, std::span<const ResponseCurve> curves) {
    std::vector<double> levels;
    for (std::size_t t = 0; t < traces.size(); ++t)
        for (std::size_t i = 0; i < curves[t].size() && !traces[t].measured->heard.subwoofer; ++i)
            if (curve_hz(i) >= 200 && curve_hz(i) <= 4000)
                levels.push_back(curves[t][i]);
    std::ranges::nth_element(levels, levels.begin() + std::ssize(levels) / 2);
    return levels.empty() ? 0 : levels[levels.size() / 2];
}

void frequency_graph(std::span<const ResponseTrace> traces, bool after, ImVec2 size) {
    std::vector<ResponseCurve> curves;
    for (const ResponseTrace& trace : traces) {
        const Speaker& speaker = trace.measured->speaker;
        curves.push_back(after ? equalised(trace.measured->response, speaker.equaliser)
                               : trace.measured->response);
        for (double& level : curves.back())
            level += after ? speaker.gain.value : 0;
    }
    const double zero = middle_level(traces, curves);
    const Graph graph(after ? "After: worked out with gains and equalisers"
                            : "Before: as measured, in sixths of an octave",
                      size, frequency_axis(),
                      Graph::even_axis(-24, 16, std::max(static_cast<int>(size.y / px(26)), 2), " dB"));
    for (std::size_t t = 0; t < traces.size(); ++t) {
        std::vector<ImVec2> points;
        for (std::size_t i = 0; i < curves[t].size(); ++i)
            points.push_back(graph.at(curve_hz(i), curves[t][i] - zero));
        traces[t].draw(graph, points);
    }
    if (const auto hz = graph.pointed_x()) {
        const auto i = std::lround(curve_points_an_octave * std::log2(*hz / curve_hz(0)));
        const bool on_curve = traces.back().chosen && i >= 0 && i < std::ssize(curves.back());
        graph.caption(fmt::format("{:.0f} Hz{}", *hz,
                                  on_curve ? fmt::format(", {:+.1f} dB", curves.back()[i] - zero) : ""));
    }
}

/// The microphone that is nearer to the loudspeaker.
std::span<const float> nearer_response(const SpeakerMeasurement& heard) {
    return heard.whole->samples[heard.by_one_microphone || heard.arrival.sine >= 0 ? 0 : 1];
}

void impulse_graph(std::span<const ResponseTrace> traces, bool after, ImVec2 size) {
    const auto delay_of = [&](const ResponseTrace& trace) {
        return after ? trace.measured->speaker.delay : Seconds{};
    };
    const auto gain_of = [&](const ResponseTrace& trace) {
        return after ? trace.measured->speaker.signed_gain() : 1;
    };
    Seconds first{INFINITY};
    Seconds last{-INFINITY};
    float highest = 0;
    for (const ResponseTrace& trace : traces) {
        const SpeakerMeasurement& heard = trace.measured->heard;
        first = std::min(first, heard.arrival.time + delay_of(trace));
        last = std::max(last, heard.arrival.time + delay_of(trace));
        highest = std::max(highest, std::abs(gain_of(trace)) * peak(nearer_response(heard)));
    }
    const double span_ms = 1000 * (last - first).value + 12;
    const double before_ms = span_ms / 20;
    const Graph graph(
        after ? "After: with delays, gains and polarities" : "Before: as measured, from the first arrival",
        size, Graph::even_axis(-before_ms, span_ms, 10, " ms"), Graph::even_axis(-1.1, 1.1, 5, ""));
    for (const ResponseTrace& trace : traces) {
        const ImpulseResponse& whole = *trace.measured->heard.whole;
        const auto samples = nearer_response(trace.measured->heard);
        const Seconds zero = first - delay_of(trace);
        const Frames end =
            std::min<Frames>(whole.frame_at(zero + Seconds{span_ms / 1000}), std::ssize(samples));
        // Of the samples that share a few pixels, the largest stands for all.
        const Frames stride = 1 + static_cast<Frames>(span_ms / 1000 * whole.rate / size.x);
        std::vector<ImVec2> points;
        for (Frames i = std::max<Frames>(whole.frame_at(zero - Seconds{before_ms / 1000}), 0);
             i + stride <= end; i += stride) {
            const float value =
                std::ranges::max(samples.subspan(i, stride), {}, [](float x) { return std::abs(x); });
            points.push_back(
                graph.at(1000 * (static_cast<double>(i) / whole.rate + (whole.start - zero).value),
                         value * gain_of(trace) / highest));
        }
        trace.draw(graph, points);
    }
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

void responses_view(Calibrator& calibrator, const Room& room) {
    const float legend_width = px(112);
    const ImVec2 room_for_graphs = ImGui::GetContentRegionAvail() - ImVec2(legend_width, 0);
    const ImVec2 size{room_for_graphs.x, (room_for_graphs.y - ImGui::GetStyle().ItemSpacing.y) / 2 - px(1)};
    const std::vector<ResponseTrace> traces = traces_of(room, calibrator.chosen_channel);
    ImGui::BeginGroup();
    if (traces.empty())
        label("No loudspeaker was heard well enough to have a response.", colour::quiet);
    else
        for (const bool after : {false, true})
            (calibrator.shown == Calibrator::Shown::impulses ? impulse_graph : frequency_graph)(traces, after,
                                                                                                size);
    ImGui::EndGroup();
    ImGui::SameLine();
    begin_child("legend", {0, 0}, false);
    response_legend(room, calibrator.chosen_channel);
    ImGui::EndChild();
}

} // namespace acousma
