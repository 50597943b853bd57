#include "app/ui/views/panels.hpp"

#include "app/scene/automation_operations.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/separation_operations.hpp"
#include "app/ui/shell/imgui_versions.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/control_gesture.hpp"
#include "app/ui/views/source_menu.hpp"
#include "app/ui/views/stage_painter.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace {

/// The source's gain as it is now, over its level. While recording, moving it draws the gain curve.
void fader(SceneEditor& editor, const Transport& transport, const Source& source, std::size_t index,
           float width) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::SetNextItemWidth(width);
    automated_slider("##gain", editor, transport, source, Automated::gain);
    paint_meter(corner + ImVec2(px(3), ImGui::GetFrameHeight() + px(2)), {width - px(6), px(3)},
                transport.hearing_original ? 0 : transport.source_level(index), source_colour(index));
}

void name_field(SceneEditor& editor, const Source& source, float width) {
    static SourceId renaming = 0;
    static bool needs_focus = false;
    if (renaming == source.id) {
        if (std::exchange(needs_focus, false))
            ImGui::SetKeyboardFocusHere();
        ImGui::SetNextItemWidth(width);
        if (std::string name = source.name; text_field("##name", name, ImGuiInputTextFlags_AutoSelectAll))
            editor.apply(rename_source, source.id, name);
        renaming = ImGui::IsItemDeactivated() ? 0 : renaming;
        return;
    }
    ImGui::Dummy({width, ImGui::GetFrameHeight()});
    tip(fmt::format("Source {}. Click to select it, with Ctrl to select several; double-click to rename it.",
                    1 + &source - editor.scene().sources.data()));
    if (ImGui::IsItemHovered() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) {
        renaming = source.id;
        needs_focus = true;
    }
    ImGui::PushClipRect(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(), true);
    paint_text(ImGui::GetItemRectMin() + ImVec2(px(4), ImGui::GetFrameHeight() / 2), {0, 0.5F},
               fitted(shown_name(source, editor.scene()), width - px(4)), colour::ink, Face::text);
    ImGui::PopClipRect();
}

void strip(SceneEditor& editor, const Transport& transport, PartialEditor& partials, const Source& source,
           std::size_t index) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const float unit = ImGui::GetFrameHeight();
    const float gap = px(3);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size{ImGui::GetContentRegionAvail().x, unit + px(12)};
    if (!ImGui::IsRectVisible(size))
        return ImGui::Dummy(size - ImVec2(0, px(2)));
    canvas.AddRectFilled(corner, corner + size, colour::card, px(6));
    if (editor.selection.has(source.id))
        canvas.AddRect(corner, corner + size, colour::quiet, px(6));
    if (ImGui::IsWindowHovered(ImGuiHoveredFlags_AllowWhenBlockedByActiveItem) &&
        ImGui::IsMouseClicked(ImGuiMouseButton_Left) && ImGui::IsMouseHoveringRect(corner, corner + size))
        editor.selection.pick(source.id,
                              ImGui::GetIO().KeyCtrl && ImGui::GetMousePos().x < corner.x + size.x * 0.35F);
    paint_badge(source, index, corner + ImVec2(px(18), size.y / 2), px(12), editor.scene().audible(source));

    const float room = size.x - px(38) - 3 * unit - 4 * gap;
    const float fader_width = std::min(px(150), room * 0.55F);
    ImGui::SetCursorScreenPos(corner + ImVec2(px(32), px(5)));
    name_field(editor, source, room - fader_width);
    ImGui::SameLine(0, gap);
    fader(editor, transport, source, index, fader_width);
    ImGui::SameLine(0, gap);
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, ImVec2(0, ImGui::GetStyle().FramePadding.y));
    if (bool on = source.mix.mute; toggle("M", on, "Mute (M)", unit, colour::warning))
        editor.apply(set_mute, editor.selection.along_with(source.id), on);
    ImGui::SameLine(0, gap);
    if (bool on = source.mix.solo; toggle("S", on, "Solo (S)", unit))
        editor.apply(set_solo, std::array{source.id}, on);
    ImGui::PopStyleVar();
    ImGui::SameLine(0, gap);
    if (icon_button(Icon::more, "More"))
        ImGui::OpenPopup("more");
    ImGui::SetCursorScreenPos(corner);
    ImGui::Dummy(size - ImVec2(0, px(2)));
    source_menu("more", editor, partials, source.id);
}

} // namespace

void source_strips(SceneEditor& editor, const Transport& transport, PartialEditor& partials,
                   float room_below) {
    const std::vector<Source>& sources = editor.scene().sources;
    begin_child("strips", {0, std::max(ImGui::GetContentRegionAvail().y - room_below, px(80))}, false);
    for (std::size_t s = 0; s < sources.size(); ++s) {
        ImGui::PushID(static_cast<int>(sources[s].id));
        strip(editor, transport, partials, sources[s], s);
        ImGui::PopID();
    }
    ImGui::EndChild();
}

} // namespace acousma
