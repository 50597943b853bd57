#include "app/ui/views/panels.hpp"

#include "app/scene/ambience.hpp"
#include "app/scene/karaoke.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {

void listening_switches(SceneEditor& editor, Transport& transport) {
    const Scene& scene = editor.scene();
    if (int version = transport.hearing_original ? 0 : 1; segmented(
            {"Original", "Remix"}, version, "Compare your remix with the recording as it was (O)", px(160)))
        transport.hearing_original = version == 0;

    ImGui::SameLine(0, px(12));
    ImGui::BeginDisabled(!can_switch_karaoke(scene));
    if (bool on = karaoke_is_on(scene); toggle("Karaoke", on, "Mute the lead (K)"))
        editor.apply(set_karaoke, on);
    ImGui::EndDisabled();

    ImGui::SameLine(0, px(4));
    ImGui::BeginDisabled(!can_switch_ambience(scene));
    if (bool on = ambience_is_on(scene); toggle("Ambience", on,
                                                "Take the room off the sources, and give it a fader of its "
                                                "own. On loudspeakers it surrounds you."))
        editor.apply(set_ambience, on);
    ImGui::EndDisabled();
}

} // namespace acousma
