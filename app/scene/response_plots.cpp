#include "app/scene/response_plots.hpp"

#include "analysis/calibration/equalise.hpp"
#include "analysis/calibration/median.hpp"
#include "analysis/calibration/seats.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// A response, and the corrections to draw it with.
struct Plotted {
    std::size_t index;
    const SpeakerMeasurement* heard;
    const ResponseCurve* curve;
    const Speaker* corrections;
};

const Speaker& no_corrections() {
    static const Speaker none;
    return none;
}

std::vector<Plotted> as_measured(const Inspection& inspection, bool corrected) {
    std::vector<Plotted> all;
    for (std::size_t i = 0; i < inspection.room.speakers.size(); ++i)
        if (const MeasuredSpeaker& m = inspection.room.speakers[i]; m.heard.fault.empty())
            all.push_back(
                {i, &m.heard, &inspection.goal.response_of(m), corrected ? &m.speaker : &no_corrections()});
    return all;
}

std::vector<Plotted> after_correction(const CalibrationResult& result) {
    if (!result.verification)
        return as_measured(result.inspection, true);
    const std::vector<MeasuredSpeaker>& speakers = result.room().speakers;
    std::vector<Plotted> all;
    for (const Residual& left : result.verification->speakers) {
        const auto same = std::ranges::find(speakers, left.heard.channel,
                                            [](const MeasuredSpeaker& m) { return m.heard.channel; });
        if (left.heard.fault.empty())
            all.push_back({static_cast<std::size_t>(same - speakers.begin()), &left.heard, &left.response,
                           &no_corrections()});
    }
    return all;
}

std::vector<ResponsePlot::Point> points_of(const ResponseCurve& curve, double shift_db) {
    std::vector<ResponsePlot::Point> points(curve.size());
    for (std::size_t i = 0; i < curve.size(); ++i)
        points[i] = {curve_hz(i), curve[i] + shift_db};
    return points;
}

/// The median of the main loudspeakers from 200 Hz to 4 kHz is drawn as 0 dB.
ResponsePlot level_plot(std::string title, std::span<const Plotted> all) {
    ResponsePlot plot{std::move(title), {40, -24}, {20000, 16}};
    std::vector<double> middle;
    for (const Plotted& one : all) {
        plot.lines.push_back(
            {one.index, one.heard->channel,
             points_of(equalised(*one.curve, one.corrections->equaliser), one.corrections->gain.value)});
        for (const ResponsePlot::Point& point : plot.lines.back().points)
            if (!one.heard->subwoofer && point.x >= 200 && point.x <= 4000)
                middle.push_back(point.y);
    }
    const double zero = median_beside(std::move(middle), 0.0);
    for (ResponsePlot::Line& line : plot.lines)
        for (ResponsePlot::Point& point : line.points)
            point.y -= zero;
    return plot;
}

/// The microphone that is nearer to the loudspeaker.
std::span<const float> nearer_response(const SpeakerMeasurement& heard) {
    return heard.whole->samples[heard.by_one_microphone || heard.arrival.sine >= 0 ? 0 : 1];
}

ResponsePlot impulse_plot(std::string title, std::span<const Plotted> all, double columns) {
    Seconds first{INFINITY};
    Seconds last{-INFINITY};
    float highest = 0;
    for (const Plotted& one : all) {
        first = std::min(first, one.heard->arrival.time + one.corrections->delay);
        last = std::max(last, one.heard->arrival.time + one.corrections->delay);
        highest = std::max(highest, amplitude(one.corrections->gain) * peak(nearer_response(*one.heard)));
    }
    const Seconds span = std::max(last - first, Seconds{}) + Seconds{0.012};
    const Seconds before = span * 0.05;
    ResponsePlot plot{std::move(title), {-1000 * before.value, -1.1}, {1000 * span.value, 1.1}};
    for (const Plotted& one : all) {
        const ImpulseResponse& whole = *one.heard->whole;
        const auto samples = nearer_response(*one.heard);
        const Seconds zero = first - one.corrections->delay;
        const Frames end = std::min<Frames>(whole.frame_at(zero + span), std::ssize(samples));
        // Of the samples that share a column, the largest stands for all.
        const Frames stride = 1 + static_cast<Frames>(span.value * whole.rate / std::max(columns, 1.0));
        std::vector<ResponsePlot::Point> points;
        for (Frames i = std::max<Frames>(whole.frame_at(zero - before), 0); i + stride <= end; i += stride) {
            const float value =
                std::ranges::max(samples.subspan(i, stride), {}, [](float x) { return std::abs(x); });
            points.push_back({1000 * (static_cast<double>(i) / whole.rate + (whole.start - zero).value),
                              value * one.corrections->signed_gain() / highest});
        }
        plot.lines.push_back({one.index, one.heard->channel, std::move(points)});
    }
    return plot;
}

std::array<ResponsePlot, 2> marked_if_simulated(std::array<ResponsePlot, 2> plots,
                                                const CalibrationResult& result) {
    for (ResponsePlot& plot : plots)
        plot.title.insert(0, result.simulated ? "SIMULATED. " : "");
    return plots;
}

constexpr const char* verified_title = "Verified: measured through the corrections";

} // namespace

std::array<ResponsePlot, 2> level_plots(const CalibrationResult& result) {
    const Inspection& inspection = result.inspection;
    const bool several = inspection.seats > 1;
    std::array plots{
        level_plot(several
                       ? fmt::format("Before: the mean of {} seats, in sixths of an octave", inspection.seats)
                       : "Before: as measured, in sixths of an octave",
                   as_measured(inspection, false)),
        level_plot(result.verification ? verified_title + std::string(several ? ", at one seat" : "")
                                       : "After: worked out with gains and equalisers",
                   after_correction(result))};
    if (!inspection.goal.target.points.empty()) {
        ResponseCurve target(212); // up to 20 kHz
        for (std::size_t i = 0; i < target.size(); ++i)
            target[i] = inspection.goal.target.level_at(curve_hz(i)).value;
        plots[1].target = points_of(target, -mean_level(target, 200, 4000).value);
    }
    return marked_if_simulated(plots, result);
}

std::array<ResponsePlot, 2> impulse_plots(const CalibrationResult& result, double columns) {
    return marked_if_simulated(
        {impulse_plot("Before: as measured, from the first arrival", as_measured(result.inspection, false),
                      columns),
         impulse_plot(result.verification ? verified_title
                                          : "After: worked out with delays, gains and polarities",
                      after_correction(result), columns)},
        result);
}

} // namespace acousma
