#include "app/ui/views/panels.hpp"

#include "app/scene/channel_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void input_controls(SceneEditor& editor, Performance& performance, const Transport& transport) {
    const std::size_t count = editor.scene().inputs();
    const DisabledBy disabled(unless(!editor.scene().is_live(), "The input is being separated"));
    row("How many");
    ImGui::SetNextItemWidth(-px(72));
    if (auto typed = static_cast<double>(count); typed_number("##inputs", typed, "%.0f"))
        editor.apply(set_inputs, static_cast<std::size_t>(std::clamp<double>(typed, 0, most_inputs)));
    tip("Each input is a source, and is played as it is. On JACK they are Acousma:in_1 and on.");
    ImGui::SameLine(0, px(3));
    if (bool on = performance.inputs() > 0;
        toggle("Open", on, "Hear the inputs, in place of what was recorded of them", -FLT_MIN)) {
        performance.inputs_on = on;
        if (on && count == 0)
            editor.apply(set_inputs, std::size_t{2});
    }
    std::string& chosen = performance.input_device;
    row("From");
    if (!begin_choices("##input device", chosen.empty() ? "The device that plays" : chosen))
        return tip("Where the inputs come from. While JACK runs, the default is ports of our own, for you to "
                   "connect.");
    if (choice("The device that plays", chosen.empty()))
        chosen.clear();
    for (const Device& device : transport.output().devices)
        if (device.inputs > 0 &&
            choice(fmt::format("{} ({}, {} inputs)", device.name, device.host, device.inputs),
                   chosen == device.name))
            chosen = device.name;
    ImGui::EndCombo();
}

void osc_controls(Settings& settings, Remote& remote, Messages& messages) {
    static std::string address = RemoteControl::default_address;
    bool listening = remote.address().has_value();
    address = remote.address().value_or(address);
    row("OSC");
    ImGui::SetNextItemWidth(-px(72));
    text_field("##address", address, listening ? ImGuiInputTextFlags_ReadOnly : 0);
    tip("Where to listen for ADM-OSC and SpatGRIS's messages. ControlGRIS sends to port 18032.\n127.0.0.1 is "
        "this computer only; with its network address, anyone on that network "
        "can move your sources.");
    ImGui::SameLine(0, px(3));
    if (toggle("On", listening, "Let another program move the sources", -FLT_MIN))
        messages.attempt([&] { remote.listen(listening ? std::optional(address) : std::nullopt); });
    row("Distance");
    if (int kind = settings.osc_distance_in_metres ? 1 : 0;
        segmented({"As ADM-OSC", "In metres"}, kind,
                  "In ADM-OSC a source's level is constant within dref. In metres, a nearer one is louder, "
                  "as in the first releases."))
        settings.osc_distance_in_metres = kind == 1;
}

void midi_controls(std::string& chosen, Remote& remote) {
    static std::vector<std::string> ports;
    row("MIDI");
    if (!begin_choices("##midi", chosen.empty() ? "None" : chosen))
        return tip("A controller. Bind its knobs with MIDI, under a selected source.");
    if (ImGui::IsWindowAppearing())
        ports = MidiInput::ports();
    if (choice("None", chosen.empty()))
        remote.use_midi(chosen = "");
    for (const std::string& port : ports)
        if (choice(port, chosen == port))
            remote.use_midi(chosen = port);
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

void control_panel(SceneEditor& editor, Performance& performance, const Transport& transport,
                   Settings& settings, Remote& remote, Messages& messages) {
    heading("Inputs");
    input_controls(editor, performance, transport);
    heading("Remote control");
    osc_controls(settings, remote, messages);
    midi_controls(settings.midi_port, remote);
    heading("Device");
    latency_chooser(settings.latency);
    const DisabledBy disabled(unless(transport.output().on_jack, "That needs a device of JACK"));
    toggle("Follow JACK's transport", performance.follows_transport,
           "Start, stop and locate with the other programs");
}

} // namespace acousma
