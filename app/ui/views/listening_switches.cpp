#include "app/ui/views/panels.hpp"

#include "app/scene/ambience.hpp"
#include "app/scene/karaoke.hpp"
#include "app/scene/upmix.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {

void listening_switches(SceneEditor& editor, Transport& transport) {
    const Scene& scene = editor.scene();
    const float width = ImGui::GetContentRegionAvail().x;
    const float each = (width - px(8)) / 3;
    bool on = karaoke_is_on(scene);
    if (const DisabledBy disabled(
            unless(can_switch_karaoke(scene), scene.is_live()
                                                  ? "This input is split by direction, and so has no lead"
                                                  : "There is no song to take the lead out of"));
        toggle("Karaoke", on, "Mute the lead (K)", each))
        editor.apply(set_karaoke, on);
    ImGui::SameLine(0, px(4));
    on = scene.upmix;
    if (const DisabledBy disabled(unless(!scene.sources.empty(), "There are no sources yet"));
        toggle("Upmix", on,
               "Spread a stereo record over your loudspeakers: the singer in the centre, bass and drums in "
               "front, the "
               "rest wide, and the room behind and above",
               each))
        editor.apply(set_upmix, on);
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

    if (int version = transport.hearing_original ? 0 : 1; segmented(
            {"Original", "Remix"}, version, "Compare your remix with the recording as it was (O)", width))
        transport.hearing_original = version == 0;
}

} // namespace acousma
