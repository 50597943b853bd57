#include "app/ui/views/panels.hpp"

#include "app/scene/ambience.hpp"
#include "app/scene/karaoke.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {

void listening_switches(SceneEditor& editor, Transport& transport) {
    const Scene& scene = editor.scene();
    const float width = ImGui::GetContentRegionAvail().x;
    const bool in_one_row = width >= px(340);
    const float each = in_one_row ? (width - px(14)) / 4 : (width - px(4)) / 2;
    bool on = karaoke_is_on(scene);
    if (const DisabledBy disabled(
            unless(can_switch_karaoke(scene), scene.is_live()
                                                  ? "This input is split by direction, and so has no lead"
                                                  : "There is no song to take the lead out of"));
        toggle("Karaoke", on, "Mute the lead (K)", each))
        editor.apply(set_karaoke, on);
    ImGui::SameLine(0, px(4));
    on = ambience_is_on(scene);
    if (const DisabledBy disabled(unless(can_switch_ambience(scene),
                                         on ? "The sources have been edited since the room was taken off"
                                            : "That needs a stereo recording that has been opened here"));
        toggle("Ambience", on,
               "Take the room off the sources, and give it a fader of its own. On loudspeakers it surrounds "
               "you.",
               each))
        editor.apply(set_ambience, on);
    if (in_one_row)
        ImGui::SameLine(0, px(8));
    if (int version = transport.hearing_original ? 0 : 1;
        segmented({"Original", "Remix"}, version, "Compare your remix with the recording as it was (O)",
                  2 * each + px(2)))
        transport.hearing_original = version == 0;
}

} // namespace acousma
