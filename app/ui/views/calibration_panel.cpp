#include "app/ui/views/panels.hpp"

#include "app/scene/room_remarks.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void measuring_step(Calibrator& calibrator, FileDialog& dialog) {
    const std::string obstacle = calibrator.obstacle();
    const bool by_ears = !calibrator.wiring.microphone;
    if (button(by_ears ? "Measure, facing ahead" : "Measure",
               "It starts after three seconds. Escape stops it.", obstacle))
        calibrator.measure(false);
    ImGui::SameLine();
    if (by_ears &&
        button("Again, turned left", "Turn your head about 90 degrees. This settles front and back.",
               unless(calibrator.room() && !calibrator.room()->one_microphone, "Measure facing ahead first")))
        calibrator.measure(true);
    ImGui::SameLine();
    if (button("Open…", "Open a saved calibration"))
        dialog.ask({"Open a calibration", FileDialog::Purpose::open, {".json"}, [&](const auto& file) {
                        calibrator.open(file);
                    }});
    if (!obstacle.empty())
        paragraph("Not yet: " + obstacle + ".", colour::warning);
}

void speaker_details(Calibrator& calibrator, RoomOptions& options, const MeasuredSpeaker& measured,
                     bool turned_too) {
    const std::size_t channel = measured.heard.channel;
    for (const Bell& band : measured.speaker.equaliser)
        label(fmt::format("    {:.0f} Hz   {:+.1f} dB   Q {:.2f}", band.hz, band.gain.value, band.q),
              colour::quiet, Face::small);
    if (button("Measure again", "This loudspeaker alone, facing ahead"))
        calibrator.measure_again(channel, false);
    ImGui::SameLine();
    if (turned_too && button("Turned", "This loudspeaker alone, with the head turned as before"))
        calibrator.measure_again(channel, true);
    if (measured.ambiguous && button("Flip", "Front for back") && std::erase(options.behind, channel) == 0)
        options.behind.push_back(channel);
    if (!measured.heard.fault.empty())
        return;
    ImGui::SameLine();
    ImGui::SetNextItemWidth(-FLT_MIN);
    const bool typed = options.known_distance && options.known_distance->channel == channel;
    double metres = typed ? options.known_distance->distance.value : measured.speaker.position.distance.value;
    if (number_field("##known", metres, {0.1, 100, 2}, 0.01F, "It is %.2f m away",
                     "Measure one distance with a tape, and the rest follow"))
        options.known_distance = {channel, {metres}};
}

void apply_button(Calibrator& calibrator, const Room& room, HallEditor& hall, Messages& messages) {
    if (const auto proposal = calibrator.proposal();
        button("Apply", "Play through this layout, with its levels and arrivals aligned",
               unless(proposal.has_value(), "Too few loudspeakers were heard to make a layout")) &&
        proposal) {
        hall.adopt(room.plan ? *proposal : calibrated(*proposal, hall.layout()));
        messages.note("The calibrated layout is in use");
    }
}

void result_buttons(Calibrator& calibrator, RoomOptions& options, const Room& room, FileDialog& dialog) {
    if (button("Save the session…", "The takes and results, to be analysed again"))
        dialog.ask({"Save the calibration",
                    FileDialog::Purpose::save,
                    {".json"},
                    [&](const auto& file) { calibrator.save(file); },
                    "calibration.json"});
    ImGui::SameLine();
    if (button("Export responses…", "Each loudspeaker's impulse response, as a WAV file"))
        dialog.ask({"Export the impulse responses",
                    FileDialog::Purpose::folder,
                    {".wav"},
                    [&](const auto& folder) { calibrator.export_responses(folder); },
                    "responses"});

    if (int shown = static_cast<int>(calibrator.shown);
        segmented({"Stage", "Levels", "Impulses"}, shown,
                  "The loudspeakers' places, or their responses before and after"))
        calibrator.shown = static_cast<Calibrator::Shown>(shown);

    ImGui::SameLine();
    toggle("Equalise", options.equalise, "Fit a few filters to each loudspeaker's response");
    if (room.one_microphone)
        return;
    ImGui::SameLine();
    toggle("Swap ears", options.swap_ears, "If the stage shows on the right what you heard on your left");
}

std::string result_line(const MeasuredSpeaker& measured) {
    const Speaker& s = measured.speaker;
    if (!measured.heard.fault.empty())
        return "Fault: " + measured.heard.fault;
    const bool has_direction = !s.subwoofer && !measured.heard.by_one_microphone;
    return fmt::format("{}:  {}   {}   {:+.1f} dB   {:.2f} ms{}{}", s.channel,
                       s.subwoofer ? "sub" : fmt::format("{:.0f}°", s.position.azimuth.value),
                       measured.late ? fmt::format("{:.0f} ms late", 1000 * measured.late->value)
                                     : fmt::format("{:.2f} m", s.position.distance.value),
                       s.gain.value, 1000 * s.delay.value,
                       has_direction ? fmt::format("   {:.0f}% sure", 100 * measured.confidence) : "",
                       s.inverted ? "   reversed" : "");
}

void results_step(Calibrator& calibrator, const Room& room, FileDialog& dialog) {
    RoomOptions options = calibrator.session().options;
    result_buttons(calibrator, options, room, dialog);
    for (const std::string& warning : warnings_on(room))
        paragraph(warning, colour::warning);
    std::size_t& chosen = calibrator.chosen_channel;
    for (const MeasuredSpeaker& measured : room.speakers) {
        const std::size_t channel = measured.heard.channel;
        if (choice(result_line(measured), chosen == channel))
            chosen = chosen == channel ? 0 : channel;
        if (chosen == channel)
            speaker_details(calibrator, options, measured, room.turn.has_value());
    }
    if (options != calibrator.session().options)
        calibrator.set_options(options);
    for (const std::string& remark : remarks_on(room))
        paragraph(remark);
}

} // namespace

void calibration_panel(Calibrator& calibrator, HallEditor& hall, Transport& transport, Messages& messages,
                       FileDialog& dialog) {
    if (calibrator.measuring()) {
        heading("Measuring");
        paragraph("Keep still and quiet. Escape, Space or this button stops the sound at once.");
        if (ImGui::Button("Stop", {-FLT_MIN, px(64)}))
            calibrator.stop();
        return;
    }

    const std::optional<Room>& room = calibrator.room();
    if (!room || ImGui::CollapsingHeader("Wiring and level"))
        calibration_wiring(calibrator, hall.layout(), transport, dialog);
    else
        calibrator.watch.on = false;
    measuring_step(calibrator, dialog);
    if (room) {
        ImGui::Separator();
        apply_button(calibrator, *room, hall, messages);
        ImGui::SameLine();
        results_step(calibrator, *room, dialog);
    }
}

} // namespace acousma
