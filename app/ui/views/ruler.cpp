#include "app/ui/views/ruler.hpp"

#include "app/scene/practising.hpp"
#include "app/scene/scene_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

#include <bit>

namespace acousma {
namespace {

void paint_tick(const TimeAxis& axis, Seconds time, const std::string& text) {
    const ImVec2 foot{axis.x_of(time), axis.corner.y + axis.size.y};
    ImGui::GetWindowDrawList()->AddLine(foot - ImVec2(0, px(5)), foot, colour::faint);
    paint_text(foot + ImVec2(px(3), 0), {0, 1}, text, colour::faint);
}

Seconds bar_length(const BeatGrid& grid) {
    return {60 / grid.tempo() * static_cast<double>(grid.beats_per_bar())};
}

void paint_bars(const BeatGrid& grid, const TimeAxis& axis) {
    const std::size_t step =
        std::bit_ceil(static_cast<std::size_t>(axis.length_of(px(30)) / bar_length(grid)) + 1);
    for (std::size_t bar = 0; bar < grid.downbeats.size(); bar += step)
        if (const Seconds time = grid.beats[grid.downbeats[bar]]; axis.shows(time)) {
            paint_tick(axis, time, std::to_string(bar + 1));
            map_area(fmt::format("bar {}", bar + 1), {axis.x_of(time), axis.corner.y},
                     {axis.x_of(time), axis.corner.y + axis.size.y}, fmt::format("{}", time.value));
        }
}

void paint_scale(const TimeAxis& axis) {
    double step = 3600;
    for (const double finer : {1800.0, 600.0, 300.0, 120.0, 60.0, 30.0, 10.0, 5.0, 2.0, 1.0, 0.5, 0.2, 0.1})
        step = Seconds{finer} > axis.length_of(px(70)) ? finer : step;
    step = std::max(step, axis.length_of(px(70)).value > 3600 ? axis.span.value / 8 : 0);
    for (auto tick = static_cast<long>(std::ceil(axis.start.value / step));
         axis.shows({static_cast<double>(tick) * step}); ++tick) {
        const double seconds = static_cast<double>(tick) * step;
        const std::string text = clock_text(seconds);
        paint_tick(axis, {seconds}, step < 1 ? text : text.substr(0, text.size() - 2));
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

} // namespace

const BeatGrid* Ruler::grid() const {
    const BeatGrid& found = editor_->scene().music().grid;
    return counts_bars && !found.empty() ? &found : nullptr;
}

/// To a bar, or to a beat once a bar is a third of the width. Shift leaves it free.
Seconds Ruler::snap(Seconds time, const TimeAxis& axis) const {
    const BeatGrid* bars = grid();
    return bars == nullptr || ImGui::GetIO().KeyShift
               ? time
               : snapped(time, *bars, bar_length(*bars) * 3 > axis.span);
}

void Ruler::loop_ends(TimeRange& loop, const TimeAxis& axis, ImU32 with) const {
    constexpr Seconds shortest{0.05};
    const Seconds duration = std::max(editor_->scene().duration(), loop.end);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled({axis.x_of(loop.start), axis.corner.y},
                         {axis.x_of(loop.end), axis.corner.y + axis.size.y}, faded(with, 0.2F));
    for (const bool first : {true, false}) {
        Seconds& end = first ? loop.start : loop.end;
        handle_at(first ? "from" : "to", axis, axis.x_of(end) - px(5), px(10));
        tip("Drag this end of the marked stretch");
        const Seconds moved = grid() != nullptr && dragged_by(axis) != Seconds()
                                  ? snap(axis.time_at(ImGui::GetMousePos().x), axis)
                                  : end + dragged_by(axis);
        end = first ? std::max(std::min(moved, loop.end - shortest), Seconds{0})
                    : std::max(std::min(moved, duration), loop.start + shortest);
        canvas.AddRectFilled(ImGui::GetItemRectMin() + ImVec2(px(3), 0),
                             ImGui::GetItemRectMax() - ImVec2(px(3), 0), with);
    }
}

void Ruler::draw(const TimeAxis& axis) {
    if (const BeatGrid* bars = grid())
        paint_bars(*bars, axis);
    else
        paint_scale(axis);
    if (ViewState& view = editor_->view(); view.marked)
        loop_ends(*view.marked, axis, view.looping ? colour::ink : colour::faint);
    markers(axis);
    ImGui::SetCursorScreenPos(axis.corner);
    ImGui::InvisibleButton("ruler", axis.size);
    seek_or_mark(axis);
}

void Ruler::markers(const TimeAxis& axis) {
    const std::vector<Marker>& all = *editor_->scene().markers;
    bool opens_menu = false;
    for (std::size_t m = 0; m < all.size(); ++m) {
        const Marker& marker = all[m];
        if (!axis.shows(marker.time))
            continue;
        ImGui::PushID(static_cast<int>(m));
        handle_at("marker", axis, axis.x_of(marker.time), ImGui::CalcTextSize(marker.name.c_str()).x + px(6));
        ImGui::PopID();
        tip("Click to go there, double-click to loop its section, drag to move it, right-click to rename or "
            "remove it");
        if (dragged_by(axis) != Seconds{0})
            editor_->apply(set_marker, m,
                           Marker{grid() != nullptr ? snap(axis.time_at(ImGui::GetMousePos().x), axis)
                                                    : marker.time + dragged_by(axis),
                                  marker.name});
        if (ImGui::IsItemHovered() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) {
            editor_->view().marked = section_at(editor_->scene(), marker.time);
            editor_->view().looping = true;
        }
        if (ImGui::IsItemDeactivated())
            transport_->seek(marker.time);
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
    marker_menu();
}

void Ruler::marker_menu() {
    const std::vector<Marker>& all = *editor_->scene().markers;
    if (renamed_ >= all.size() || !ImGui::BeginPopup("marker"))
        return;
    if (ImGui::IsWindowAppearing())
        ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(px(160));
    Marker marker = all[renamed_];
    if (text_field("##name", marker.name,
                   ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll))
        ImGui::CloseCurrentPopup();
    editor_->apply(set_marker, renamed_, marker);
    if (menu_item("Remove"))
        editor_->apply(remove_marker, renamed_);
    ImGui::EndPopup();
}

void Ruler::seek_or_mark(const TimeAxis& axis) {
    tip("Click to go there; drag to mark a stretch to loop, repair or export.\nCtrl and the wheel zoom; "
        "Shift and the wheel scroll.");
    ViewState& view = editor_->view();
    const Seconds duration = editor_->scene().duration();
    const Seconds here = axis.time_at(ImGui::GetMousePos().x);
    const Seconds pressed = axis.time_at(ImGui::GetIO().MouseClickedPos[ImGuiMouseButton_Left].x);
    TimeRange dragged{std::min(here, pressed), std::min(std::max(here, pressed), duration)};
    const bool marks =
        axis.x_of(dragged.end) - axis.x_of(dragged.start) > px(6) && dragged.length() > Seconds{0.05};
    if (const TimeRange whole{snap(dragged.start, axis), snap(dragged.end, axis)};
        marks && whole.end > whole.start)
        dragged = whole;
    if (ImGui::IsItemActive() && marks)
        ImGui::GetWindowDrawList()->AddRectFilled({axis.x_of(dragged.start), axis.corner.y},
                                                  {axis.x_of(dragged.end), axis.corner.y + axis.size.y},
                                                  faded(colour::ink, 0.15F));
    if (!ImGui::IsItemDeactivated())
        return;
    if (marks) {
        view.marked = dragged;
        view.looping = true;
    } else if (view.marked && (here < view.marked->start || here > view.marked->end)) {
        view.marked.reset();
    }
    transport_->seek(dragged.start); // in the lanes that may be past the end, for the next sound to enter at
}

} // namespace acousma
