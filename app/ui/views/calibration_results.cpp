#include "app/ui/views/calibration_results.hpp"

#include "app/scene/room_remarks.hpp"
#include "app/scene/verdict.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

using SpeakerCells = std::array<std::string, 7>;

/// Figures end at their column's edge, and the last cell begins at its own.
void measured_row(const SpeakerCells& cells, ImU32 figures, ImU32 words) {
    constexpr std::array<float, 7> edges{22, 68, 124, 180, 234, 292, 302};
    const float start = ImGui::GetCursorPosX();
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const bool last = i + 1 == cells.size();
        if (i > 0)
            ImGui::SameLine();
        ImGui::SetCursorPosX(start + px(edges.at(i)) - (last ? 0 : text_width(cells.at(i), Face::small)));
        label(last ? fitted(cells.at(i), ImGui::GetContentRegionAvail().x, Face::small) : cells.at(i),
              last ? words : figures, Face::small);
    }
}

SpeakerCells cells_of(const MeasuredSpeaker& measured, const Diagnosis& diagnosis) {
    const Speaker& s = measured.speaker;
    if (!diagnosis.fault.empty())
        return {std::to_string(diagnosis.channel), "", "", "", "", "", in_brief(diagnosis)};
    return {std::to_string(diagnosis.channel),
            s.subwoofer ? "sub" : fmt::format("{}°", std::lround(s.position.azimuth.value)),
            fmt::format("{:.2f} m", diagnosis.distance.value),
            signed_text(diagnosis.level.value) + " dB",
            signed_text(s.gain.value) + " dB",
            fmt::format("{:.1f} ms", 1000 * s.delay.value),
            in_brief(diagnosis)};
}

void speaker_figures(const MeasuredSpeaker& measured) {
    if (!measured.heard.fault.empty())
        return;
    if (!measured.heard.subwoofer && !measured.heard.by_one_microphone)
        label(fmt::format("    {:.0f}% sure of its direction", 100 * measured.confidence), colour::quiet,
              Face::small);
    if (measured.speaker.inverted)
        label("    The correction inverts it", colour::quiet, Face::small);
    for (const Bell& band : measured.speaker.equaliser)
        label(fmt::format("    {:.0f} Hz   {:+.1f} dB   Q {:.2f}", band.hz, band.gain.value, band.q),
              colour::quiet, Face::small);
}

void speaker_details(Calibrator& calibrator, RoomOptions& options, const MeasuredSpeaker& measured,
                     bool turned_too) {
    const std::size_t channel = measured.heard.channel;
    speaker_figures(measured);
    if (button("Measure again", "This loudspeaker alone, facing ahead at the first seat"))
        calibrator.measure_again(channel, false);
    ImGui::SameLine();
    if (turned_too && button("Turned", "This loudspeaker alone, with the head turned as before"))
        calibrator.measure_again(channel, true);
    if (measured.ambiguous && button("Flip", "Front for back") && std::erase(options.behind, channel) == 0)
        options.behind.push_back(channel);
    ImGui::SameLine();
    if (!measured.heard.fault.empty())
        return ImGui::NewLine();
    ImGui::SetNextItemWidth(-FLT_MIN);
    const bool typed = options.known_distance && options.known_distance->channel == channel;
    double metres = typed ? options.known_distance->distance.value : measured.speaker.position.distance.value;
    if (number_field("##known", metres, {0.1, 100, 2}, 0.01F, "It is %.2f m away",
                     "Measure one distance with a tape, and the rest follow"))
        options.known_distance = {channel, {metres}};
}

} // namespace

void calibration_verdict(const CalibrationResult& result) {
    const Verdict verdict = verdict_on(result);
    const auto paragraphs = [](const std::vector<std::string>& texts, ImU32 with) {
        for (const std::string& text : texts)
            paragraph(text, with);
    };
    ImGui::PushTextWrapPos(0);
    label(verdict.headline, result.inspection.in_doubt() ? colour::warning : colour::ink, Face::strong);
    ImGui::PopTextWrapPos();
    paragraphs(verdict.warnings, colour::warning);
    paragraphs(verdict.findings, colour::ink);
    paragraphs(warnings_on(result.room()), colour::warning);
    paragraphs(verdict.costs, colour::quiet);
    paragraphs(verdict.verified, colour::ink);
}

void measured_speakers(Calibrator& calibrator, const CalibrationResult& result) {
    RoomOptions options = calibrator.session().options;
    std::size_t& chosen = calibrator.chosen_channel;
    measured_row({"Out", "Angle", "Distance", "Heard", "Gain", "Delay", "Verdict"}, colour::quiet,
                 colour::quiet);
    for (std::size_t i = 0; i < result.diagnoses.size(); ++i) {
        const Diagnosis& diagnosis = result.diagnoses[i];
        const MeasuredSpeaker& measured = result.room().speakers[i];
        const ImVec2 start = ImGui::GetCursorPos();
        const std::string name = fmt::format("loudspeaker {}", diagnosis.channel);
        if (ImGui::Selectable(("##" + name).c_str(), chosen == diagnosis.channel))
            chosen = chosen == diagnosis.channel ? 0 : diagnosis.channel;
        map_item(name, in_brief(diagnosis));
        tip("Heard is its level against the median of the others. Gain and delay are its corrections.");
        ImGui::SetCursorPos(start);
        measured_row(cells_of(measured, diagnosis), colour::ink,
                     diagnosis.fine() ? colour::quiet : colour::warning);
        if (chosen == diagnosis.channel)
            speaker_details(calibrator, options, measured, result.room().turn.has_value());
    }
    if (options != calibrator.session().options)
        calibrator.set_options(options);
}

} // namespace acousma
