#include "app/ui/views/ruler.hpp"

#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void paint_scale(const TimeAxis& axis) {
    double step = 3600;
    for (const double finer : {1800.0, 600.0, 300.0, 120.0, 60.0, 30.0, 10.0, 5.0, 2.0, 1.0, 0.5, 0.2, 0.1})
        step = Seconds{finer} > axis.length_of(px(70)) ? finer : step;
    step = std::max(step, axis.length_of(px(70)).value > 3600 ? axis.span.value / 8 : 0);
    for (auto tick = static_cast<long>(std::ceil(axis.start.value / step));
         axis.shows({static_cast<double>(tick) * step}); ++tick) {
        const double seconds = static_cast<double>(tick) * step;
        const ImVec2 foot{axis.x_of({seconds}), axis.corner.y + axis.size.y};
        const std::string text = clock_text(seconds);
        ImGui::GetWindowDrawList()->AddLine(foot - ImVec2(0, px(5)), foot, colour::faint);
        paint_text(foot + ImVec2(px(3), 0), {0, 1}, step < 1 ? text : text.substr(0, text.size() - 2),
                   colour::faint);
    }
}

/// An item that lies from `left` on.
void handle_at(const char* id, const TimeAxis& axis, float left, float width) {
    ImGui::SetCursorScreenPos({left, axis.corner.y});
    ImGui::InvisibleButton(id, {width, axis.size.y});
    if (ImGui::IsItemHovered())
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
}

Seconds dragged_by(const TimeAxis& axis) {
    return ImGui::IsItemActive() ? axis.length_of(ImGui::GetIO().MouseDelta.x) : Seconds();
}

void loop_ends(Loop& loop, Seconds duration, const TimeAxis& axis, ImU32 with) {
    constexpr Seconds shortest{0.05};
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled({axis.x_of(loop.start), axis.corner.y},
                         {axis.x_of(loop.end), axis.corner.y + axis.size.y}, faded(with, 0.2F));
    for (const bool first : {true, false}) {
        Seconds& end = first ? loop.start : loop.end;
        handle_at(first ? "from" : "to", axis, axis.x_of(end) - px(5), px(10));
        tip("Drag this end of the marked stretch");
        end = first ? std::max(std::min(end + dragged_by(axis), loop.end - shortest), Seconds{0})
                    : std::max(std::min(end + dragged_by(axis), duration), loop.start + shortest);
        canvas.AddRectFilled(ImGui::GetItemRectMin() + ImVec2(px(3), 0),
                             ImGui::GetItemRectMax() - ImVec2(px(3), 0), with);
    }
}

} // namespace

void Ruler::draw(Session& session, const TimeAxis& axis) {
    paint_scale(axis);
    if (session.loop_region)
        loop_ends(*session.loop_region, session.scene().duration(), axis,
                  session.looping ? colour::ink : colour::faint);
    markers(session, axis);
    ImGui::SetCursorScreenPos(axis.corner);
    ImGui::InvisibleButton("ruler", axis.size);
    seek_or_mark(session, axis);
}

void Ruler::markers(Session& session, const TimeAxis& axis) {
    std::vector<Marker>& all = session.scene().markers;
    const double stretch = session.scene().stretch;
    bool opens_menu = false;
    for (std::size_t m = 0; m < all.size(); ++m) {
        Marker& marker = all[m];
        if (!axis.shows(marker.time * stretch))
            continue;
        ImGui::PushID(static_cast<int>(m));
        handle_at("marker", axis, axis.x_of(marker.time * stretch),
                  ImGui::CalcTextSize(marker.name.c_str()).x + px(6));
        ImGui::PopID();
        tip("Click to go there, drag to move it, right-click to rename or remove it");
        marker.time = std::max(marker.time + dragged_by(axis) * (1 / stretch), Seconds{0});
        if (ImGui::IsItemDeactivated())
            session.transport.seek(marker.time * stretch);
        if (ImGui::IsItemClicked(ImGuiMouseButton_Right)) {
            renamed_ = m;
            opens_menu = true;
        }
        ImGui::GetWindowDrawList()->AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(),
                                                  colour::hovered, px(6), ImDrawFlags_RoundCornersRight);
        paint_text(ImGui::GetItemRectMin() + ImVec2(px(3), axis.size.y / 2), {0, 0.5F}, marker.name,
                   colour::ink);
    }
    if (opens_menu)
        ImGui::OpenPopup("marker");
    if (renamed_ >= all.size() || !ImGui::BeginPopup("marker"))
        return;
    if (ImGui::IsWindowAppearing())
        ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(px(160));
    if (text_field("##name", all[renamed_].name,
                   ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll))
        ImGui::CloseCurrentPopup();
    if (ImGui::MenuItem("Remove"))
        all.erase(all.begin() + static_cast<std::ptrdiff_t>(renamed_));
    ImGui::EndPopup();
}

void seek_or_mark(Session& session, const TimeAxis& axis) {
    tip("Click to go there; drag to mark a stretch to loop, repair or export.\nCtrl and the wheel zoom; "
        "Shift and the wheel scroll.");
    const Seconds here = std::min(axis.time_at(ImGui::GetMousePos().x), session.scene().duration());
    const Seconds pressed = std::min(axis.time_at(ImGui::GetIO().MouseClickedPos[ImGuiMouseButton_Left].x),
                                     session.scene().duration());
    const Loop marked{std::min(here, pressed), std::max(here, pressed)};
    const bool marks_loop =
        axis.x_of(marked.end) - axis.x_of(marked.start) > px(6) && marked.end - marked.start > Seconds{0.05};
    if (ImGui::IsItemActive() && marks_loop)
        ImGui::GetWindowDrawList()->AddRectFilled({axis.x_of(marked.start), axis.corner.y},
                                                  {axis.x_of(marked.end), axis.corner.y + axis.size.y},
                                                  faded(colour::ink, 0.15F));
    if (!ImGui::IsItemDeactivated())
        return;
    if (marks_loop) {
        session.loop_region = marked;
        session.looping = true;
    } else if (const auto& loop = session.loop_region; loop && (here < loop->start || here > loop->end)) {
        session.loop_region.reset();
    }
    session.transport.seek(marked.start);
}

void add_marker(Session& session) {
    std::vector<Marker>& markers = session.scene().markers;
    markers.push_back({session.scene_time(), fmt::format("Marker {}", markers.size() + 1)});
}

} // namespace acousma
