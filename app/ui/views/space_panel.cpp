#include "app/ui/views/panels.hpp"

#include "app/scene/scene_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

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
    if (const Metres away = editor.scene().seat.distance;
        away > Metres{0} &&
        button("Back to the centre", fmt::format("OSC has moved the listener by {:.2f} m", away.value)))
        editor.apply(move_seat, Scene().seat);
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

} // namespace

void space_panel(SceneEditor& editor) {
    const Scene& scene = editor.scene();
    heading("Listener");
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
}

} // namespace acousma
