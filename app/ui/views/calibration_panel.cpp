#include "app/ui/views/panels.hpp"

#include "app/scene/room_remarks.hpp"
#include "app/ui/shell/widgets.hpp"
#include "audio/core/samples.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void channel_field(const char* id, std::size_t& channel, std::size_t highest, const char* format,
                   const char* help) {
    auto value = static_cast<double>(channel);
    ImGui::SetNextItemWidth(px(96));
    if (number_field(id, value, {1, static_cast<double>(highest), 1}, 0.05F, format, help))
        channel = std::lround(value);
}

void wiring_step(Session& session, Calibrator& calibrator) {
    Wiring& wiring = calibrator.wiring;
    wiring.output_device = session.settings.device;
    wiring.latency = session.settings.latency;
    paragraph("Sit at the centre with a microphone in each ear. The device chosen above plays.");
    row("Play on");
    channel_field("##count", calibrator.speaker_count, most_speakers, "outputs 1-%.0f",
                  "How many loudspeakers, leaving out subwoofers");
    ImGui::SameLine();
    int method = static_cast<int>(calibrator.excitation);
    if (segmented({"Sweep", "Noise"}, method,
                  "Sweeps work in rooms. Noise is the method of Marchand (2008), for a free field only."))
        calibrator.excitation = static_cast<Excitation>(method);
    row("Listen on");
    const char* unnamed = "The same device, or the default";
    if (begin_choices("##input", wiring.input_device.empty() ? unnamed : wiring.input_device)) {
        if (choice(unnamed, wiring.input_device.empty()))
            wiring.input_device.clear();
        for (const Device& device : session.transport.output().devices)
            if (device.inputs >= 2 && choice(device.name, device.name == wiring.input_device))
                wiring.input_device = device.name;
        ImGui::EndCombo();
    }
    row("Ears");
    channel_field("##left", wiring.ears[0], highest_channel, "left on %.0f",
                  "The input of the left ear's microphone");
    ImGui::SameLine();
    channel_field("##right", wiring.ears[1], highest_channel, "right on %.0f",
                  "The input of the right ear's microphone");
    ImGui::SameLine();
    bool looped = wiring.loopback.has_value();
    if (toggle("Loopback", looped, "A cable from a spare output to a spare input gives true distances"))
        wiring.loopback =
            looped ? std::optional(Wiring::Loopback{calibrator.speaker_count + 1, 3}) : std::nullopt;
    if (wiring.loopback) {
        row("Cable");
        channel_field("##from", wiring.loopback->output, highest_channel, "from out %.0f",
                      "The spare output");
        ImGui::SameLine();
        channel_field("##to", wiring.loopback->input, highest_channel, "to in %.0f", "The spare input");
    }
    row("Level");
    ImGui::SetNextItemWidth(-px(64));
    slider("##level", wiring.level.value, {-60, -6, -40}, "%.0f dB", "The probe's peak. Start quietly.");
    ImGui::SameLine();
    if (button("Check", "Play the first loudspeaker twice, and judge the level"))
        calibrator.check_level();
    if (!calibrator.level_verdict().empty())
        paragraph(calibrator.level_verdict(), colour::ink);
}

void measuring_step(Calibrator& calibrator, FileDialog& dialog) {
    if (button("Measure, facing ahead", "It starts after three seconds. Escape stops it."))
        calibrator.measure(false);
    ImGui::SameLine();
    if (button("Again, turned left", "Turn your head about 90 degrees. This settles front and back.",
               calibrator.room().has_value()))
        calibrator.measure(true);
    ImGui::SameLine();
    if (button("Open…", "Open a saved calibration"))
        dialog.ask({"Open a calibration", FileDialog::Purpose::open, {".json"}, [&](const auto& file) {
                        calibrator.open(file);
                    }});
}

void plots(const Arrival& arrival) {
    const ImVec2 size{(ImGui::GetContentRegionAvail().x - px(8)) / 2, px(64)};
    const auto near_ear = arrival.response[arrival.sine >= 0 ? 0 : 1];
    ImGui::PlotLines("##impulse", near_ear.data(), static_cast<int>(near_ear.size() / 3), 0, "First 10 ms",
                     -peak(near_ear), 1.6F * peak(near_ear), size);
    ImGui::SameLine();
    const float top = std::ranges::max(arrival.spectrum_db);
    const std::string caption =
        fmt::format("0.1 to {:.0f} kHz, 40 dB", Arrival::band_hz(arrival.spectrum_db.size() - 1) / 1000);
    ImGui::PlotLines("##spectrum", arrival.spectrum_db.data(), static_cast<int>(arrival.spectrum_db.size()),
                     0, caption.c_str(), top - 28, top + 12, size);
}

void speaker_details(Calibrator& calibrator, const MeasuredSpeaker& measured, bool turned_too) {
    RoomOptions& options = calibrator.session().options;
    const std::size_t channel = measured.heard.channel;
    if (measured.heard.fault.empty())
        plots(measured.heard.arrival);
    if (button("Measure again", "This loudspeaker alone, facing ahead"))
        calibrator.measure_again(channel, false);
    ImGui::SameLine();
    if (turned_too && button("Turned", "This loudspeaker alone, with the head turned as before"))
        calibrator.measure_again(channel, true);
    if (!turned_too && button("Flip", "Front for back") && std::erase(options.behind, channel) == 0)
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

void results_step(Session& session, Calibrator& calibrator, const Room& room, FileDialog& dialog) {
    static std::size_t opened = 0; // the channel whose details are shown
    if (const auto proposal = calibrator.proposal();
        button("Apply", "Play through this layout, with its levels and arrivals aligned",
               proposal.has_value()) &&
        proposal) {
        session.use_new_layout(calibrated(*proposal, session.layout()));
        session.messages.note("The calibrated layout is in use");
    }
    ImGui::SameLine();
    if (button("Save the session…", "The takes and results, to be analysed again"))
        dialog.ask({"Save the calibration",
                    FileDialog::Purpose::save,
                    {".json"},
                    [&](const auto& file) { calibrator.save(file); },
                    "calibration.json"});
    ImGui::SameLine();
    toggle("Swap ears", calibrator.session().options.swap_ears,
           "If the stage shows on the right what you heard on your left");
    for (const MeasuredSpeaker& measured : room.speakers) {
        const Speaker& s = measured.speaker;
        const std::string line =
            fmt::format("{}:  {:.0f}°   {:.2f} m   {:+.1f} dB   {:.2f} ms   {:.0f}% sure{}", s.channel,
                        s.position.azimuth.value, s.position.distance.value, s.gain.value,
                        1000 * s.delay.value, 100 * measured.confidence, s.inverted ? "   reversed" : "");
        if (choice(measured.heard.fault.empty() ? line : "Fault: " + measured.heard.fault,
                   opened == s.channel))
            opened = opened == s.channel ? 0 : s.channel;
        if (opened == s.channel)
            speaker_details(calibrator, measured, room.turn.has_value());
    }
    for (const std::string& remark : remarks_on(room))
        paragraph(remark);
}

} // namespace

void calibration_panel(Session& session, FileDialog& dialog) {
    Calibrator& calibrator = session.calibrator;
    if (calibrator.measuring()) {
        heading("Measuring");
        paragraph("Keep still and quiet. Escape, Space or this button stops the sound at once.");
        if (ImGui::Button("Stop", {-FLT_MIN, px(64)}))
            calibrator.stop();
        return;
    }
    const std::optional<Room> room = calibrator.room();
    if (!room || ImGui::CollapsingHeader("Wiring and level"))
        wiring_step(session, calibrator);
    measuring_step(calibrator, dialog);
    if (room) {
        ImGui::Separator();
        results_step(session, calibrator, *room, dialog);
    }
}

} // namespace acousma
