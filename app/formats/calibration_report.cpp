#include "app/formats/calibration_report.hpp"

#include "app/formats/svg_plot.hpp"
#include "app/scene/room_remarks.hpp"
#include "app/scene/verdict.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

constexpr const char* report_style = R"(
body { font: 15px/1.45 sans-serif; color: #1b1e25; max-width: 900px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 }
th, td { padding: 0.2em 0.6em; text-align: right; border-bottom: 1px solid #d5d8de }
th:last-child, td:last-child { text-align: left }
svg { display: block; max-width: 100%; height: auto; margin: 1em 0; font-size: 12px; break-inside: avoid }
.headline { font-size: 1.25em; font-weight: bold }
.warning, .simulated { padding: 0.5em 0.8em; border-left: 4px solid #d55e00; background: #fff1e0 }
.simulated { font-weight: bold }
)";

std::string html_paragraphs(const std::vector<std::string>& texts, const char* kind = "text") {
    std::string html;
    for (const std::string& text : texts)
        if (!text.empty())
            html += fmt::format("<p class=\"{}\">{}</p>\n", kind, markup_text(text));
    return html;
}

std::string html_row(std::size_t index, std::size_t channel, const std::vector<std::string>& cells) {
    return fmt::format("<tr><td><span style=\"color: {}\">&#9632;</span> {}</td><td>{}</td></tr>\n",
                       plot_colour(index), channel, fmt::join(cells, "</td><td>"));
}

std::string html_table(const std::vector<std::string>& headings, const std::string& rows) {
    return fmt::format("<table>\n<tr><th>Output</th><th>{}</th></tr>\n{}</table>\n",
                       fmt::join(headings, "</th><th>"), rows);
}

std::string speakers_table(const CalibrationResult& result) {
    std::string rows;
    for (std::size_t i = 0; i < result.diagnoses.size(); ++i) {
        const Diagnosis& diagnosis = result.diagnoses[i];
        const MeasuredSpeaker& measured = result.room().speakers[i];
        const Speaker& s = measured.speaker;
        const auto decay = measured.heard.arrival.reverberation;
        std::vector<std::string> cells{s.subwoofer ? "sub"
                                                   : fmt::format("{:.0f}&deg;", s.position.azimuth.value),
                                       fmt::format("{:.2f}", diagnosis.distance.value),
                                       signed_text(diagnosis.level.value),
                                       decay ? fmt::format("{:.2f}", decay->value) : "",
                                       signed_text(s.gain.value),
                                       fmt::format("{:.2f}", 1000 * s.delay.value),
                                       s.inverted ? "inverted" : ""};
        if (!diagnosis.fault.empty())
            std::ranges::fill(cells, "");
        cells.push_back(in_brief(diagnosis));
        rows += html_row(i, diagnosis.channel, cells);
    }
    return html_table({"Azimuth", "Distance, m", "Level, dB", "Decay, s", "Gain, dB", "Delay, ms", "Polarity",
                       "Verdict"},
                      rows) +
           html_paragraphs({"Level is as heard, against the median of the others. Gain, delay and polarity "
                            "are the corrections."});
}

std::string equalisers_table(const Room& room) {
    std::string rows;
    for (std::size_t i = 0; i < room.speakers.size(); ++i) {
        std::vector<std::string> bands;
        for (const Bell& band : room.speakers[i].speaker.equaliser)
            bands.push_back(fmt::format("{:.0f}&nbsp;Hz&nbsp;{:+.1f}&nbsp;dB&nbsp;Q&nbsp;{:.2f}", band.hz,
                                        band.gain.value, band.q));
        if (!bands.empty())
            rows += html_row(i, room.speakers[i].heard.channel, {fmt::format("{}", fmt::join(bands, "; "))});
    }
    return rows.empty() ? "" : "<h2>Equalisers</h2>\n" + html_table({"Peaking filters"}, rows);
}

std::string circumstances_of(const CalibrationSession& session) {
    std::string text = session.date.empty() ? "" : "Dated " + session.date + ". ";
    if (!session.output_device.empty())
        text +=
            fmt::format("Played on {}, and recorded on {}. ", session.output_device, session.input_device);
    if (!session.options.correction.points.empty())
        text += "The microphone's correction is " + session.options.correction.name + ".";
    return text;
}

} // namespace

void save_calibration_report(const CalibrationSession& session, const CalibrationResult& result,
                             const std::filesystem::path& file) {
    const Room& room = result.room();
    const Verdict verdict = verdict_on(result);
    const std::string name = result.simulated ? simulated_layout_name : room.plan.value_or(Layout()).name;
    std::string html = fmt::format(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n<title>{0}</title>\n"
        "<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n",
        markup_text(name.empty() ? "Calibration" : "Calibration: " + name), report_style);
    html += html_paragraphs({verdict.simulation}, "simulated") +
            html_paragraphs({verdict.headline}, "headline") + html_paragraphs(verdict.warnings, "warning");
    for (const auto& texts : {verdict.findings, warnings_on(room), verdict.costs, verdict.verified})
        html += html_paragraphs(texts);
    html += "<h2>Loudspeakers</h2>\n" + speakers_table(result) + "<h2>Frequency responses</h2>\n";
    for (const ResponsePlot& plot : level_plots(result))
        html += svg_of(plot, PlotKind::levels);
    html += "<h2>Impulse responses</h2>\n";
    for (const ResponsePlot& plot : impulse_plots(result, svg_plot_width))
        html += svg_of(plot, PlotKind::impulses);
    html += equalisers_table(room) + "<h2>How it was measured</h2>\n" +
            html_paragraphs({circumstances_of(session)}) + html_paragraphs(remarks_on(result.inspection));
    write_text_file(file, html + "</body>\n</html>\n");
}

} // namespace acousma
