#include "app/ui/views/panels.hpp"

#include "app/scene/entities.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/source_menu.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void analysis_controls(Session& session, const Analysis& analysis) {
    const Recording recording = analysis.found.directions.recording;
    int kind = static_cast<int>(recording);
    if (segmented({"Panned", "Binaural", "Spaced"}, kind,
                  "How the recording places its sources: by level, as in a studio; as a head hears them; "
                  "or by delay and level, as two microphones do. "
                  "It was told from the signal; change it if that is wrong."))
        session.piece().separate({.recording = static_cast<Recording>(kind)});

    const std::size_t count = session.piece().directions().size();
    ImGui::SameLine(right_edge() - px(150));
    if (button("−", "Separate into one direction fewer", count > 1))
        session.piece().separate({recording, count - 1});
    const ImVec2 after = ImGui::GetItemRectMax();
    paint_text(after + ImVec2(px(49), -ImGui::GetFrameHeight() / 2), {0.5F, 0.5F},
               fmt::format("{} {}", count, count == 1 ? "direction" : "directions"), colour::ink, Face::text);
    ImGui::SameLine(0, px(98));
    if (button("+", "Separate into one direction more", count < most_sources))
        session.piece().separate({recording, count + 1});
}

/// The source's level, with its fader on top.
void fader(Source& source, float level, ImU32 with, float width) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImGui::SetNextItemWidth(width);
    control_slider(gain_control(), source);
    const ImVec2 foot = corner + ImVec2(px(3), ImGui::GetFrameHeight() + px(1));
    if (meter_share(level) > 0)
        ImGui::GetWindowDrawList()->AddRectFilled(
            foot, foot + ImVec2((width - px(6)) * meter_share(level), px(3)), with, px(1));
}

void strip(Session& session, Source& source, std::size_t index) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const float unit = ImGui::GetFrameHeight();
    const float gap = px(3);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size{ImGui::GetContentRegionAvail().x, unit + px(12)};
    canvas.AddRectFilled(corner, corner + size, colour::card, px(6));
    if (source.id == session.selected)
        canvas.AddRect(corner, corner + size, colour::quiet, px(6));
    if (ImGui::IsWindowHovered(ImGuiHoveredFlags_AllowWhenBlockedByActiveItem) &&
        ImGui::IsMouseClicked(ImGuiMouseButton_Left) && ImGui::IsMouseHoveringRect(corner, corner + size))
        session.selected = source.id;
    const ImVec2 badge = corner + ImVec2(px(17), size.y / 2);
    canvas.AddCircleFilled(badge, px(9), source_colour(index));
    paint_text(badge, {0.5F, 0.5F}, std::to_string(index + 1), colour::night);

    const float fader_width = px(128);
    ImGui::SetCursorScreenPos(corner + ImVec2(px(30), px(5)));
    ImGui::SetNextItemWidth(size.x - px(36) - fader_width - 4 * unit - 5 * gap);
    ImGui::PushStyleColor(ImGuiCol_FrameBg, 0);
    text_field("##name", source.name);
    ImGui::PopStyleColor();
    tip("Click to rename");
    ImGui::SameLine(0, gap);
    fader(source, session.hearing_original ? 0 : session.transport.source_level(index), source_colour(index),
          fader_width);
    ImGui::SameLine(0, gap);
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, ImVec2(0, ImGui::GetStyle().FramePadding.y));
    toggle("M", source.mute, "Mute (M)", unit, colour::warning);
    ImGui::SameLine(0, gap);
    toggle("S", source.solo, "Solo (S)", unit);
    ImGui::PopStyleVar();
    ImGui::SameLine(0, gap);
    if (icon_button(Icon::home, "Back to where it was recorded (R)"))
        source.go_home();
    ImGui::SameLine(0, gap);
    if (icon_button(Icon::more, "More"))
        ImGui::OpenPopup("more");
    ImGui::SetCursorScreenPos(corner);
    ImGui::Dummy(size - ImVec2(0, px(2)));
    source_menu("more", session, source.id);
}

} // namespace

void sources_panel(Session& session) {
    if (const Analysis* analysis = session.piece().analysis())
        analysis_controls(session, *analysis);
    std::vector<Source>& sources = session.scene().sources;
    // NOLINTNEXTLINE(modernize-loop-convert): a strip's menu can shorten the list
    for (std::size_t s = 0; s < sources.size(); ++s) {
        ImGui::PushID(static_cast<int>(sources[s].id));
        strip(session, sources[s], s);
        ImGui::PopID();
    }
    if (Source* source = session.selected_source())
        source_inspector(session, *source);
    else if (!sources.empty())
        paragraph("Select a source to place it exactly, set it moving or change its sound.", colour::faint);
}

} // namespace acousma
