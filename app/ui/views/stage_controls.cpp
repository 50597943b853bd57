#include "app/ui/views/panels.hpp"

#include "app/scene/separation_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void arrangements(SceneEditor& editor, Transport& transport) {
    for (const auto& [text, arrangement] :
         {std::pair{"As recorded", Arrangement::as_recorded}, std::pair{"Wide", Arrangement::wide},
          std::pair{"All round", Arrangement::all_round}}) {
        if (button(text, "Place all the sources so",
                   unless(!editor.scene().sources.empty(), "There are no sources yet"))) {
            editor.apply(arrange, arrangement);
            transport.hearing_original = false;
        }
        ImGui::SameLine(0, px(3));
    }
    ImGui::NewLine();
}

/// The localiser's other reading, while it is unsure.
void offer_of_rival(SceneEditor& editor) {
    const Analysis* analysis = editor.project().analysis();
    if (analysis == nullptr || !analysis->rival || editor.scene().has_request<Request::SeparateAgain>())
        return;
    label("Unsure: " + analysis->doubt(), colour::warning, Face::small);
    if (button("Try that", "Separate it again in that way. Undo brings this back."))
        editor.apply(separate_again, *analysis->rival);
}

void snapshots(SceneEditor& editor, Remote& remote, Seconds playhead, float width) {
    const Scene& scene = editor.scene();
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::SetNextItemWidth(width);
    if (Seconds glide = scene.glide;
        number_field("##glide", glide.value, {0, 600, 2}, 0.02F, "Snapshots glide %.1f s",
                     "How many seconds it takes to reach a snapshot"))
        editor.apply(set_glide, glide);
    ImGui::SetCursorScreenPos(corner + ImVec2(0, ImGui::GetFrameHeight() + px(3)));
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, ImVec2(0, px(2)));
    for (std::size_t key = 1; key <= 9; ++key) {
        bool stored = find_snapshot(scene, key) != nullptr;
        const bool stores = !stored || ImGui::GetIO().KeyCtrl;
        if (toggle(
                std::to_string(key).c_str(), stored,
                fmt::format(
                    "All positions and faders. {0} recalls them, and Ctrl+{0} stores them; so does a click.",
                    key),
                (width - px(16)) / 9, colour::quiet)) {
            if (stores)
                editor.apply(store_snapshot, key, playhead);
            else
                remote.recall(scene, key, playhead);
        }
        ImGui::SameLine(0, px(2));
    }
    ImGui::PopStyleVar();
}

} // namespace

void stage_controls(SceneEditor& editor, Transport& transport, Remote& remote, Settings& settings,
                    const Playback& playback, StageExtras extras) {
    bool& dome = editor.view().dome;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size = ImGui::GetContentRegionAvail();
    const float margin = px(12);
    const float width = px(190);
    ImGui::SetCursorScreenPos(corner + ImVec2(margin, margin));
    ImGui::BeginGroup();
    arrangements(editor, transport);
    int view = dome ? 1 : 0;
    if (extras.dome || dome)
        segmented({"Floor", "Dome"}, view,
                  "On the floor, outwards is further away. In the dome, inwards is higher.");
    dome = view == 1;
    if (playback.layout && playback.preview)
        toggle("Preview on headphones", settings.preview,
               "You hear these loudspeakers through a virtual head. Click to end that.", 0, colour::warning);
    offer_of_rival(editor);
    ImGui::EndGroup();
    if (!extras.snapshots)
        return;
    ImGui::SetCursorScreenPos(corner + size - ImVec2(margin + width, margin + 2 * ImGui::GetFrameHeight()));
    snapshots(editor, remote, transport.position(), width);
}

} // namespace acousma
