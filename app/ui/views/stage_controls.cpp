#include "app/ui/views/panels.hpp"

#include "app/scene/scene_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void arrangements(SceneEditor& editor, Transport& transport) {
    for (const auto& [text, arrangement] :
         {std::pair{"As recorded", Arrangement::as_recorded}, std::pair{"Wide", Arrangement::wide},
          std::pair{"All round", Arrangement::all_round}}) {
        if (button(text, "Place all the sources so", !editor.scene().sources.empty())) {
            editor.apply(arrange, arrangement);
            transport.hearing_original = false;
        }
        ImGui::SameLine(0, px(3));
    }
    ImGui::NewLine();
}

void master(SceneEditor& editor, const Transport& transport, const std::optional<Layout>& layout,
            float width) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float unit = ImGui::GetFrameHeight();
    ImGui::SetNextItemWidth(width - unit);
    if (Decibels gain = editor.scene().gain; slider("##master", gain.value, {-48, 12, 0}, "Master %+.1f dB",
                                                    "The gain of all sources together, in dB"))
        editor.apply(set_master_gain, gain);
    ImGui::SameLine(0, 0);
    ImGui::Dummy({unit, unit});
    tip("It lights while the limiter holds the sound within full scale");
    ImGui::GetWindowDrawList()->AddCircleFilled(corner + ImVec2(width - unit / 2, unit / 2), px(5),
                                                transport.limiting() ? colour::warning : colour::control);
    // With more than two outputs, each meter has the highest of every other one.

    std::array<float, 2> peaks{};
    for (std::size_t i = 0; i < (layout ? layout->speakers.size() : 2); ++i)
        peaks[i % 2] = std::max(peaks[i % 2], transport.speaker_level(i));
    for (float y = unit + px(4); const float peak : peaks) {
        paint_meter(corner + ImVec2(0, y), {width - unit, px(4)}, 1, colour::card);
        paint_meter(corner + ImVec2(0, y), {width - unit, px(4)}, peak,
                    peak < 1 ? colour::quiet : colour::warning);
        y += px(6);
    }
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
        bool stored = has_snapshot(scene, key);
        const bool stores = !stored || ImGui::GetIO().KeyCtrl;
        if (toggle(
                std::to_string(key).c_str(), stored,
                fmt::format(
                    "All positions and gains. {0} recalls them, and Ctrl+{0} stores them; so does a click.",
                    key),
                (width - px(16)) / 9, colour::quiet)) {
            if (stores)
                editor.apply(store_snapshot, key);
            else
                remote.recall(scene, key, playhead);
        }
        ImGui::SameLine(0, px(2));
    }
    ImGui::PopStyleVar();
}

} // namespace

void stage_controls(SceneEditor& editor, Transport& transport, Remote& remote, Settings& settings,
                    const Playback& playback) {
    bool& dome = editor.view().dome;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size = ImGui::GetContentRegionAvail();
    const float margin = px(12);
    const float width = px(190);
    ImGui::SetCursorScreenPos(corner + ImVec2(margin, margin));
    ImGui::BeginGroup();
    arrangements(editor, transport);
    int view = dome ? 1 : 0;
    segmented({"Floor", "Dome"}, view,
              "On the floor, outwards is further away. In the dome, inwards is higher.");
    dome = view == 1;
    if (playback.layout && playback.preview)
        toggle("Preview on headphones", settings.preview,
               "You hear these loudspeakers through a virtual head. Click to end that.", 0, colour::warning);
    ImGui::EndGroup();
    ImGui::SetCursorScreenPos(corner + ImVec2(size.x - margin - width, margin));
    master(editor, transport, playback.layout, width);
    ImGui::SetCursorScreenPos(corner + size - ImVec2(margin + width, margin + 2 * ImGui::GetFrameHeight()));
    snapshots(editor, remote, transport.position(), width);
}

} // namespace acousma
