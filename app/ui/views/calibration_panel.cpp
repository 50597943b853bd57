#include "app/ui/views/panels.hpp"

#include "app/scene/room_remarks.hpp"
#include "app/scene/verdict.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/calibration_results.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void simulation_banner(Calibrator& calibrator) {
    ImGui::AlignTextToFramePadding();
    label("SIMULATED HALL", colour::warning, Face::strong);
    ImGui::SameLine();
    if (button("Leave the simulation", "Back to your own hall, which is as you left it"))
        calibrator.leave_simulation();
}

void measuring_step(Calibrator& calibrator, FileDialog& dialog) {
    const std::string obstacle = calibrator.obstacle();
    const bool by_ears = !calibrator.wiring.microphone;
    if (button(by_ears ? "Measure, facing ahead" : "Measure",
               "It starts after three seconds. Escape stops it.", obstacle))
        calibrator.measure(false);
    ImGui::SameLine();
    if (by_ears &&
        button("Again, turned left", "Turn your head about 90 degrees. This settles front and back.",
               unless(calibrator.result() && !calibrator.result()->room().one_microphone,
                      "Measure facing ahead first")))
        calibrator.measure(true);
    ImGui::SameLine();
    if (button("Open…", "Open a saved calibration"))
        dialog.ask({"Open a calibration", FileDialog::Purpose::open, {".json"}, [&](const auto& file) {
                        calibrator.open(file);
                    }});
    if (!obstacle.empty())
        paragraph("Not yet: " + obstacle + ".", colour::warning);
}

void applying_step(Calibrator& calibrator, HallEditor& hall, Messages& messages, FileDialog& dialog) {
    const std::optional<Layout> corrected = calibrator.corrected_layout();
    const Obstacle no_layout =
        !calibrator.up_to_date()
            ? "The corrections are still being worked out"
            : unless(corrected.has_value(), "Too few loudspeakers were heard to make a layout");
    if (button(calibrator.result()->inspection.in_doubt() ? "Apply anyway" : "Apply",
               "Play through this layout, with its levels and arrivals aligned",
               calibrator.simulating() ? "A simulation is never applied to your hall" : no_layout) &&
        corrected) {
        hall.adopt(*corrected);
        messages.note("The calibrated layout is in use");
    }
    ImGui::SameLine();
    if (button("Verify", "Measure again through the corrections, at the first seat, to see what is left",
               no_layout))
        calibrator.verify();
    ImGui::SameLine();
    if (button("Save the report…", "The verdict and the plots as one HTML page, to leave with the hall"))
        dialog.ask({"Save the report",
                    FileDialog::Purpose::save,
                    {".html"},
                    [&](const auto& file) { calibrator.save_report(file); },
                    "calibration.html"});
}

void target_chooser(Calibrator& calibrator, FileDialog& dialog) {
    const std::string chosen = calibrator.session().target.name;
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (!begin_choices("##target", "Target: " + chosen))
        return tip("The response to equalise to");
    for (const TargetCurve& preset : preset_targets())
        if (choice(preset.name, preset.name == chosen))
            calibrator.set_target(preset.name);
    if (choice("From a file…", false))
        dialog.ask({"Open a target curve",
                    FileDialog::Purpose::open,
                    {".txt", ".frd", ".csv"},
                    [&](const auto& file) { calibrator.set_target(file.string()); }});
    ImGui::EndCombo();
}

void equalising_step(Calibrator& calibrator, FileDialog& dialog) {
    RoomOptions options = calibrator.session().options;
    if (toggle("Equalise", options.equalise, "Fit a few filters to each loudspeaker's response"))
        calibrator.set_options(options);
    ImGui::SameLine();
    const std::size_t seats = calibrator.session().seats();
    if (button(fmt::format("Add seat {}", std::min(seats + 1, most_seats)).c_str(),
               "Move the microphone first. Equalisers are for the mean of all seats, and the rest for the "
               "first.",
               unless(seats < most_seats, "Nine seats are the most")))
        calibrator.add_seat();
    ImGui::SameLine();
    if (seats > 1 && icon_button(Icon::close, "Do without the last seat"))
        calibrator.remove_last_seat();
    ImGui::SameLine();
    target_chooser(calibrator, dialog);
}

void showing_step(Calibrator& calibrator, const Room& room) {
    if (int shown = static_cast<int>(calibrator.shown);
        segmented({"Stage", "Levels", "Impulses"}, shown,
                  "The loudspeakers' places, or their responses before and after"))
        calibrator.shown = static_cast<Calibrator::Shown>(shown);
    if (room.one_microphone)
        return;
    ImGui::SameLine();
    if (RoomOptions options = calibrator.session().options;
        toggle("Swap ears", options.swap_ears, "If the stage shows on the right what you heard on your left"))
        calibrator.set_options(options);
}

void saving_step(Calibrator& calibrator, FileDialog& dialog) {
    if (button("Save the session…", "The takes and results, to be analysed again"))
        dialog.ask({"Save the calibration",
                    FileDialog::Purpose::save,
                    {".json"},
                    [&](const auto& file) { calibrator.save(file); },
                    calibrator.simulating() ? "simulation.json" : "calibration.json"});
    ImGui::SameLine();
    if (button("Export responses…", "Each loudspeaker's impulse response, as a WAV file"))
        dialog.ask({"Export the impulse responses",
                    FileDialog::Purpose::folder,
                    {".wav"},
                    [&](const auto& folder) { calibrator.export_responses(folder); },
                    "responses"});
}

void simulate_button(Calibrator& calibrator) {
    if (!calibrator.simulating() &&
        button("Try a simulated hall", "Learn all this on a hall with a few planted faults. Nothing is "
                                       "played, and your own hall is not touched."))
        calibrator.simulate();
}

} // namespace

void calibration_panel(Calibrator& calibrator, HallEditor& hall, Transport& transport, Messages& messages,
                       FileDialog& dialog) {
    if (calibrator.simulating())
        simulation_banner(calibrator);
    if (calibrator.measuring()) {
        heading("Measuring");
        paragraph(calibrator.simulating()
                      ? "Nothing is played."
                      : "Keep still and quiet. Escape, Space or this button stops the sound at once.");
        if (ImGui::Button("Stop", {-FLT_MIN, px(64)}))
            calibrator.stop();
        return;
    }

    const std::optional<CalibrationResult>& result = calibrator.result();
    if (result) {
        calibration_verdict(*result);
        applying_step(calibrator, hall, messages, dialog);
        ImGui::Separator();
    }
    if (!result || ImGui::CollapsingHeader("Wiring and level"))
        calibration_wiring(calibrator, hall.layout(), transport, dialog);
    else
        calibrator.watch.on = false;
    measuring_step(calibrator, dialog);
    if (result) {
        equalising_step(calibrator, dialog);
        showing_step(calibrator, result->room());
        measured_speakers(calibrator, *result);
        saving_step(calibrator, dialog);
        if (result->simulated)
            paragraph(verdict_on(*result).simulation, colour::warning);
        for (const std::string& remark : remarks_on(result->inspection))
            paragraph(remark);
    }
    simulate_button(calibrator);
}

} // namespace acousma
