#include "app/ui/views/panels.hpp"

#include "app/scene/outputs.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void channel_field(const char* id, std::size_t& channel, const char* format, const char* help) {
    auto value = static_cast<double>(channel);
    ImGui::SetNextItemWidth(px(96));
    if (number_field(id, value, {1, highest_channel, 1}, 0.05F, format, help))
        channel = std::lround(value);
}

void output_rows(Calibrator& calibrator, const std::optional<Layout>& layout) {
    row("Outputs");
    std::string text =
        layout && calibrator.of_layout ? outputs_text(outputs_of(*layout)) : calibrator.typed_outputs;
    ImGui::SetNextItemWidth(px(198));
    if (text_field("##outputs", text)) {
        calibrator.typed_outputs = text;
        calibrator.of_layout = false;
    }
    tip("The outputs to measure, as 2,5-12. Subwoofers are told by their sound.");
    if (layout) {
        ImGui::SameLine();
        toggle("The layout's", calibrator.of_layout,
               "Measure the outputs of the layout in use, subwoofers included");
    }
    row("Probe");
    int method = static_cast<int>(calibrator.excitation);
    if (segmented({"Sweep", "Noise"}, method,
                  "Sweeps work in rooms. Noise is the method of Marchand (2008), for a free field only."))
        calibrator.excitation = static_cast<Excitation>(method);
    if (layout && !calibrator.wiring.microphone) {
        ImGui::SameLine();
        toggle("Keep the layout's angles", calibrator.keep_angles,
               "Measure only its delays, gains and polarities");
    }
}

void input_device_row(const Transport& transport, Wiring& wiring) {
    row("Listen on");
    const char* unnamed = "The same device, or the default";
    if (!begin_choices("##input", wiring.input_device.empty() ? unnamed : wiring.input_device))
        return;
    if (choice(unnamed, wiring.input_device.empty()))
        wiring.input_device.clear();
    for (const Device& device : transport.output().devices)
        if (device.inputs >= (wiring.microphone ? 1 : 2) &&
            choice(device.name, device.name == wiring.input_device))
            wiring.input_device = device.name;
    ImGui::EndCombo();
}

void input_rows(const Transport& transport, Calibrator& calibrator) {
    Wiring& wiring = calibrator.wiring;
    input_device_row(transport, wiring);
    row("Inputs");
    if (wiring.microphone) {
        channel_field("##microphone", *wiring.microphone, "input %.0f", "The microphone's input");
    } else {
        channel_field("##left", wiring.ears[0], "left on %.0f", "The input of the left ear's microphone");
        ImGui::SameLine();
        channel_field("##right", wiring.ears[1], "right on %.0f", "The input of the right ear's microphone");
    }
    ImGui::SameLine();
    if (bool looped = wiring.loopback.has_value();
        toggle("Loopback", looped, "A cable from a spare output to a spare input gives true distances"))
        calibrator.set_loopback(looped);
    if (wiring.loopback) {
        row("Cable");
        channel_field("##from", wiring.loopback->output, "from out %.0f", "The spare output");
        ImGui::SameLine();
        channel_field("##to", wiring.loopback->input, "to in %.0f", "The spare input");
    }
}

void correction_row(Calibrator& calibrator, FileDialog& dialog) {
    RoomOptions options = calibrator.session().options;
    MicrophoneCorrection& correction = options.correction;
    row("Correction");
    if (button("Load…", "The microphone's own response: lines of frequency and dB, as REW takes them"))
        dialog.ask({"Open a microphone's correction",
                    FileDialog::Purpose::open,
                    {".txt", ".cal", ".frd", ".csv"},
                    [&](const auto& file) { calibrator.load_correction(file); }});
    ImGui::SameLine();
    if (correction.points.empty())
        return label("None: taken to be flat", colour::quiet);
    if (icon_button(Icon::close, "Do without it")) {
        correction = {};
        calibrator.set_options(options);
    }
    ImGui::SameLine();
    label(correction.name);
}

void input_meter(const char* name, const InputWatch::Meter& meter) {
    row(name);
    const ImVec2 size{ImGui::GetContentRegionAvail().x - px(100), px(10)};
    const ImVec2 corner = ImGui::GetCursorScreenPos() + ImVec2(0, (ImGui::GetFrameHeight() - size.y) / 2);
    const bool clipped = meter.highest > 0.99F;
    const Decibels level = decibels(meter.level);
    // A quiet hall lies far below what the other meters show.
    const auto share = static_cast<float>(std::clamp(1 + level.value / 90, 0.0, 1.0));
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(corner, corner + size, colour::control);
    map_area(std::string(name) + " meter", corner, corner + size);
    canvas.AddRectFilled(corner, corner + ImVec2(share * size.x, size.y),
                         clipped ? colour::warning : colour::ink);
    ImGui::Dummy({size.x, ImGui::GetFrameHeight()});
    ImGui::SameLine();
    if (meter.highest == 0)
        label("no signal", colour::warning);
    else
        label(fmt::format("{:.0f} dB{}", level.value, clipped ? ", clipped" : ""),
              clipped ? colour::warning : colour::quiet);
}

void level_rows(Transport& transport, Calibrator& calibrator) {
    const Wiring& wiring = calibrator.wiring;
    InputWatch& watch = calibrator.watch;
    row("Level");
    ImGui::SetNextItemWidth(-px(136));
    slider("##level", calibrator.wiring.level.value, {-60, -6, -40}, "%.0f dB",
           "The probe's peak. Start quietly.");
    ImGui::SameLine();
    // While they are on, a tooltip would cover them.
    if (toggle("Meters", watch.on,
               watch.on ? "" : "Watch the inputs before anything plays. Playback pauses."))
        transport.play(false);
    ImGui::SameLine();
    if (button("Check", "Play the first loudspeaker alone, and judge the level and the recorder",
               calibrator.obstacle()))
        calibrator.check_level();
    const std::array names = wiring.microphone ? std::array{"Microphone", "Loopback", ""}
                                               : std::array{"Left", "Right", "Loopback"};
    for (std::size_t i = 0; watch.on && i < wiring.inputs().size(); ++i)
        input_meter(names.at(i), watch.meters().at(i));
    if (!watch.on && !watch.problem().empty())
        paragraph("The meters cannot listen: " + watch.problem() + ".", colour::warning);
    if (!calibrator.level_verdict().empty())
        paragraph(calibrator.level_verdict(), colour::ink);
}

} // namespace

void calibration_wiring(Calibrator& calibrator, const std::optional<Layout>& layout, Transport& transport,
                        FileDialog& dialog) {
    Wiring& wiring = calibrator.wiring;
    row("Listen with");
    if (int kind = wiring.microphone ? 1 : 0; segmented({"Two ears", "One microphone"}, kind, ""))
        wiring.microphone = kind == 1 ? std::optional(wiring.ears[0]) : std::nullopt;
    if (calibrator.simulating())
        return;
    paragraph(wiring.microphone ? "Put it at the centre. The layout in use keeps its angles."
                                : "Sit at the centre with a microphone in each ear.");
    output_rows(calibrator, layout);
    input_rows(transport, calibrator);
    correction_row(calibrator, dialog);
    level_rows(transport, calibrator);
}

} // namespace acousma
