#include "app/ui/views/panels.hpp"

#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void remote_controls(Remote& remote, Messages& messages) {
    static std::string address = RemoteControl::default_address;
    bool listening = remote.listening();
    row("ADM-OSC");
    ImGui::SetNextItemWidth(-px(72));
    text_field("##address", address, listening ? ImGuiInputTextFlags_ReadOnly : 0);
    tip("Where to listen. 127.0.0.1 is this computer only; with its network address, anyone on that network "
        "can move your sources.");
    ImGui::SameLine(0, px(3));
    if (toggle("On", listening, "Let another program move the sources", -FLT_MIN))
        messages.attempt([&] { remote.listen(listening ? std::optional(address) : std::nullopt); });
}

void midi_controls(Remote& remote, Messages& messages) {
    static std::vector<std::string> ports;
    const std::optional<std::string> in_use = remote.midi_port();
    row("MIDI");
    if (!begin_choices("##midi", in_use.value_or("None")))
        return tip("A controller. Bind its knobs with MIDI, under a selected source.");
    if (ImGui::IsWindowAppearing())
        ports = MidiInput::ports();
    if (choice("None", !in_use))
        remote.use_midi(std::nullopt);
    for (const std::string& port : ports)
        if (choice(port, in_use == port))
            messages.attempt([&] { remote.use_midi(port); });
    ImGui::EndCombo();
}

} // namespace

void device_chooser(Settings& settings, Transport& transport) {
    const Output::State& output = transport.output();
    std::string& chosen = settings.device;
    const std::string name = !chosen.empty() ? chosen : output.device.empty() ? "No device" : output.device;
    if (!begin_choices("##device", name))
        return tip("The audio device");
    if (choice("The system's default", chosen.empty()))
        chosen.clear();
    for (const Device& device : output.devices)
        if (device.outputs > 0 &&
            choice(fmt::format("{} ({}, {} outputs)", device.name, device.host, device.outputs),
                   chosen == device.name))
            chosen = device.name;
    ImGui::Separator();
    if (choice("Rescan", false))
        transport.rescan();
    ImGui::EndCombo();
}

void latency_chooser(std::optional<Seconds>& chosen) {
    const auto text = [](Seconds latency) { return fmt::format("{:g} ms", 1000 * latency.value); };
    row("Latency");
    if (!begin_choices("##latency", chosen ? text(*chosen) : "Automatic"))
        return tip("How much sound the output holds ready. Automatic suits the device, and grows after "
                   "dropouts. JACK's is set in JACK.");
    if (choice("Automatic", !chosen))
        chosen.reset();
    for (const Seconds latency :
         {Seconds{0.005}, {0.01}, {0.02}, {0.04}, {0.08}, {0.16}, {0.32}, longest_latency})
        if (choice(text(latency), chosen == latency))
            chosen = latency;
    ImGui::EndCombo();
}

void control_panel(Settings& settings, Remote& remote, Messages& messages) {
    heading("Remote control");
    remote_controls(remote, messages);
    midi_controls(remote, messages);
    heading("Device");
    latency_chooser(settings.latency);
}

} // namespace acousma
