#include "app/ui/views/panels.hpp"

#include "app/scene/scene_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void hrtf_chooser(const std::string& hrtf, PlaybackSetup& setup, FileDialog& dialog) {
    const std::string name = hrtf.empty()           ? "KEMAR"
                             : hrtf == "parametric" ? "Parametric"
                                                    : std::filesystem::path(hrtf).filename().string();
    row("Head");
    if (begin_choices("##head", name)) {
        if (choice("KEMAR", hrtf.empty()))
            setup.choose_hrtf("");
        if (choice("Parametric", hrtf == "parametric"))
            setup.choose_hrtf("parametric");
        if (choice("A SOFA file…", false))
            dialog.ask({"Open an HRTF", FileDialog::Purpose::open, {".sofa"}, [&](const auto& file) {
                            setup.choose_hrtf(file);
                        }});
        ImGui::EndCombo();
    } else {
        tip("For headphones and transaural panning. KEMAR is a measured dummy head. "
            "Parametric colours nothing, but cannot tell front from back.");
    }
}

void head_controls(SceneEditor& editor) {
    Degrees yaw = editor.scene().yaw;
    Tilt tilt = editor.scene().tilt;
    row("Facing");
    bool turned = slider("##yaw", yaw.value, {-180, 180, 0}, "%.0f° left", "How far the listener has turned");

    row("Pitch, roll");
    ImGui::SetNextItemWidth((ImGui::GetContentRegionAvail().x - px(3)) / 2);
    turned |= slider("##head pitch", tilt.pitch.value, {-90, 90, 0}, "%.0f° up",
                     "How far the listener has lifted the nose");
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(-FLT_MIN);
    turned |= slider("##head roll", tilt.roll.value, {-90, 90, 0}, "%.0f° right",
                     "How far the listener has lowered the right ear");
    if (turned)
        editor.apply(turn_head, yaw, tilt);
}

void room_controls(VirtualRoom& room) {
    toggle(
        "Room", room.on,
        "Reflections and reverberation. A source then sounds further off as it goes, and not only softer.");
    if (!room.on)
        return;
    const VirtualRoom usual;
    row("Decay");
    slider("##decay", room.decay.value,
           {shortest_room_decay.value, longest_room_decay.value, usual.decay.value, true}, "%.2f s",
           "The reverberation time at 500 to 1000 Hz");
    row("Level");
    slider("##room level", room.level.value, {-40, 10, usual.level.value}, "%+.1f dB",
           fmt::format("Against the direct sound from 1 m. Beyond {:.1f} m the room is the louder.",
                       amplitude(-room.level)));
}

void latency_controls(std::optional<Seconds>& chosen) {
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

void remote_controls(Remote& remote, Messages& messages) {
    static std::string address = RemoteControl::default_address;
    bool listening = remote.listening();
    row("ADM-OSC");
    ImGui::SetNextItemWidth(-px(72));
    text_field("##address", address, listening ? ImGuiInputTextFlags_ReadOnly : 0);
    tip("Where to listen. 127.0.0.1 is this computer only; with its network address, anyone on that network "
        "can move your sources.");
    ImGui::SameLine(0, px(3));
    if (toggle("Listen", listening, "Let another program move the sources", -FLT_MIN))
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

void setup_panel(SceneEditor& editor, Settings& settings, PlaybackSetup& setup, Remote& remote,
                 Messages& messages, FileDialog& dialog) {
    const Scene& scene = editor.scene();
    heading("Device");
    latency_controls(settings.latency);
    heading("Listener");
    hrtf_chooser(settings.hrtf, setup, dialog);
    head_controls(editor);
    heading("Distance");
    if (bool on = scene.air; toggle("Air", on, "Distant sources lose treble, as they do in air"))
        editor.apply(set_air, on);
    ImGui::SameLine();
    if (bool on = scene.doppler;
        toggle("Delay and Doppler", on, "Distant sources arrive late, and change pitch as they move"))
        editor.apply(set_doppler, on);
    ImGui::SameLine();
    VirtualRoom room = scene.room;
    room_controls(room);
    if (room != scene.room)
        editor.apply(set_room, room);
    heading("Remote control");
    remote_controls(remote, messages);
    midi_controls(remote, messages);
}

} // namespace acousma
