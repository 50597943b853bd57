#include "app/ui/views/panels.hpp"

#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/key_edits.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void cue_row(SceneEditor& editor, Remote& remote, std::size_t index, Seconds playhead) {
    const Scene& scene = editor.scene();
    const Snapshot& before = (*scene.cues)[index];
    Snapshot cue = before;
    if (bool present = remote.cue() == cue.number;
        toggle(fmt::format("Cue {}", cue.number).c_str(), present,
               "Go to it. The next cue is then the one below.", px(62)))
        remote.recall(scene, cue.number, playhead);
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(-px(192));
    text_field("##cue name", cue.name);
    tip("Its name, by which /adm/env/change recalls it too");
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(px(58));
    if (Seconds glide = cue.glide.value_or(scene.glide);
        number_field("##cue glide", glide.value, {0, 600, scene.glide.value}, 0.02F, "%.1f s",
                     "How long it takes to get there"))
        cue.glide = glide;
    if (cue != before)
        editor.apply(describe_snapshot, cue);
    ImGui::SameLine(0, px(3));
    if (button("Store", "Replace it with how everything is now"))
        editor.apply(store_snapshot, cue.number, playhead);
    ImGui::SameLine(0, px(3));
    if (button("Up", "Make it earlier in the list", unless(index > 0, "It is the first")))
        editor.apply(bring_cue_forward, index);
    ImGui::SameLine(0, px(3));
    if (icon_button(Icon::close, "Remove the cue", false, px(20)))
        editor.apply(remove_snapshot, cue.number);
}

} // namespace

void cue_panel(SceneEditor& editor, Remote& remote, Messages& messages, Seconds playhead) {
    const Scene& scene = editor.scene();
    const Snapshot* next = cue_after(scene, remote.cue());
    if (const DisabledBy disabled(unless(next != nullptr, "No cue comes next"));
        main_button("Go", "To the next cue (G)", px(80)))
        go_to_next_cue(scene, remote, messages, playhead);
    ImGui::SameLine();
    if (button("From the top", "Make the first cue the next", unless(remote.cue() != 0, "It is already")))
        remote.rewind_cues();
    ImGui::SameLine();
    if (button("Add a cue", "A snapshot of every source's position and faders, at the end of the list",
               unless(!scene.sources.empty(), "There are no sources yet")))
        editor.apply(store_snapshot, free_snapshot_number(scene), playhead);
    if (next != nullptr)
        label(fmt::format("Next: cue {} {}", next->number, next->name), colour::quiet);
    else
        paragraph(scene.cues->empty() ? "Place the sources and set their faders, then add a cue."
                                      : "That was the last cue.");
    for (std::size_t index = 0; index < scene.cues->size(); ++index) {
        ImGui::PushID(static_cast<int>((*scene.cues)[index].number));
        cue_row(editor, remote, index, playhead);
        ImGui::PopID();
    }
}

} // namespace acousma
