#include "app/ui/views/lanes.hpp"

#include "app/scene/automation_operations.hpp"
#include "app/scene/entities.hpp"
#include "app/ui/shell/imgui_versions.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/lane_painter.hpp"
#include "app/ui/views/lane_popups.hpp"
#include "app/ui/views/stage_map.hpp"

#include <fmt/printf.h>

namespace acousma {

void SourceLanes::draw(const TimeAxis& axis, Seconds playhead) {
    ImGui::SetCursorScreenPos(axis.corner);
    begin_child("lanes", axis.size, false);
    const Scene& scene = editor_->scene();
    for (std::size_t s = 0; s < scene.sources.size(); ++s) {
        const Source& source = scene.sources[s];
        const TimeAxis lane{ImGui::GetCursorScreenPos(), {axis.size.x, px(48)}, axis.start, axis.span};
        ImGui::PushID(static_cast<int>(source.id));
        ImGui::InvisibleButton("lane", lane.size);
        ImGui::PopID();
        if (!ImGui::IsItemVisible() && !ImGui::IsItemActive())
            continue;
        map_item(fmt::format("lane {}", s + 1), fmt::format("{} {}", source.automation.points(curve_).size(),
                                                            source.automation.path->size()));
        react(source, lane, playhead);
        paint(source, lane, scene.audible(source) ? source_colour(s) : colour::faint);
    }
    paint_playhead(axis, playhead);
    popup(playhead);
    ImGui::EndChild();
}

void SourceLanes::paint(const Source& source, const TimeAxis& lane, ImU32 with) const {
    for (const Region& region : *source.regions)
        paint_region(region, pictures_->overview_of(source, region).get(), lane, with,
                     editor_->selection.has(RegionRef{source.id, region.id}));
    paint_automation(source, curve_, lane, with);
    if (curve_ != Automated::gain)
        paint_text({lane.corner.x + lane.size.x - px(20), keyframes_top(lane)}, {1, 1},
                   control_of(curve_).label, colour::faint);
    paint_text({lane.corner.x + px(6), keyframes_top(lane)}, {0, 1}, shown_name(source, editor_->scene()),
               editor_->selection.has(source.id) ? colour::ink : colour::quiet);
}

/// Points come first, then the handles of fades, then edges. Of regions that overlap, the last is on top.
SourceLanes::Target SourceLanes::target_at(ImVec2 pointer, const Source& source, const TimeAxis& lane) const {
    using Kind = Target::Kind;
    Target best{.ref = {source.id}};
    const Seconds time = lane.time_at(pointer.x);
    for (const Region& region : *source.regions) {
        const RegionRef ref{source.id, region.id};
        const float left = lane.x_of(region.start);
        const float right = lane.x_of(region.end());
        const float edge = std::min(px(7), (right - left) / 3);
        if (pointer.y >= keyframes_top(lane) || pointer.x < left - 1 || pointer.x > right + 1)
            continue;
        if (edge == px(7) && length_of(fade_in_handle(region, lane) - pointer) < px(7))
            best = {Kind::fade_in, ref, 0, region.start + region.fade_in - time};
        else if (edge == px(7) && length_of(fade_out_handle(region, lane) - pointer) < px(7))
            best = {Kind::fade_out, ref, 0, region.end() - region.fade_out - time};
        else if (pointer.x > right - edge)
            best = {Kind::end, ref, 0, region.end() - time};
        else
            best = {pointer.x < left + edge ? Kind::start : Kind::region, ref, 0, region.start - time};
    }

    float nearest = px(8);
    const auto consider = [&](const auto& points, Kind kind, auto... what) {
        for (std::size_t i = 0; i < points.size(); ++i)
            if (const float distance = length_of(spot_of(points[i], what..., lane) - pointer);
                distance < nearest) {
                nearest = distance;
                best = {kind, {source.id}, i, points[i].time - time};
            }
    };
    consider(source.automation.points(curve_), Kind::point, curve_);
    consider(*source.automation.path, Kind::keyframe);
    return best;
}

/// For the lane that is the last item.
void SourceLanes::react(const Source& source, const TimeAxis& lane, Seconds playhead) {
    using Kind = Target::Kind;
    if (!ImGui::IsItemHovered() && !ImGui::IsItemActive())
        return;
    const Target hovered = target_at(ImGui::GetMousePos(), source, lane);
    if (ImGui::IsItemActivated())
        press(hovered, source, lane);
    const Kind shown = ImGui::IsItemActive() ? held_.kind : hovered.kind;
    if (shown > Kind::region)
        ImGui::SetMouseCursor(shown <= Kind::end ? ImGuiMouseCursor_ResizeEW : ImGuiMouseCursor_Hand);
    if (shown >= Kind::point)
        tip("Drag to move it, double-click to type it, right-click to remove it");
    else if (shown >= Kind::fade_in)
        tip("Drag to fade from or to silence");
    else if (shown >= Kind::start)
        tip("Drag to trim");
    else
        tip("Drag a region to move it, with Shift so that it does not snap; right-click for more, or for "
            "another curve. Double-click for a point of the curve, or in the strip below for a keyframe of "
            "the path.");

    if (ImGui::IsItemClicked(ImGuiMouseButton_Right) && hovered.kind == Kind::point) {
        editor_->apply(remove_curve_point, source.id, curve_, hovered.index);
    } else if (ImGui::IsItemClicked(ImGuiMouseButton_Right) && hovered.kind == Kind::keyframe) {
        editor_->apply(remove_keyframe, source.id, hovered.index);
    } else if (ImGui::IsItemClicked(ImGuiMouseButton_Right)) {
        press(hovered, source, lane);
        in_popup_ = hovered;
        opens_popup_ = true;
    }

    if (!ImGui::IsItemActive() || !ImGui::IsMouseDragging(ImGuiMouseButton_Left, px(2)))
        return;
    const Seconds time = lane.start + lane.length_of(ImGui::GetMousePos().x - lane.corner.x) + held_.grip;
    if (const Region* region = find_region(editor_->scene(), held_.ref))
        drag_region(*region, lane, time, playhead);
    else
        drag_point(source, lane, std::max(time, Seconds{0}));
}

void SourceLanes::press(const Target& hovered, const Source& source, const TimeAxis& lane) {
    held_ = hovered;
    if (hovered.ref.region != 0)
        editor_->selection.pick(hovered.ref, ImGui::GetIO().KeyCtrl);
    else
        editor_->selection.pick(source.id, ImGui::GetIO().KeyCtrl);
    if (!ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left))
        return;

    const ImVec2 pointer = ImGui::GetMousePos();
    const Seconds time = lane.time_at(pointer.x);
    held_ = {};
    in_popup_ = hovered;
    if (hovered.kind >= Target::Kind::point)
        opens_popup_ = true;
    else if (pointer.y >= keyframes_top(lane))
        editor_->apply(add_keyframe, source.id, Keyframe{time, source.position_at(time)});
    else
        editor_->apply(add_curve_point, source.id, curve_,
                       CurvePoint{time, curve_value_at(pointer.y, curve_, lane)});
}

void SourceLanes::drag_point(const Source& source, const TimeAxis& lane, Seconds time) {
    const Automation& automation = source.automation;
    if (held_.kind == Target::Kind::point && held_.index < automation.points(curve_).size()) {
        editor_->apply(move_curve_point, source.id, curve_, held_.index,
                       CurvePoint{time, curve_value_at(ImGui::GetMousePos().y, curve_, lane)});
        const CurvePoint& point = automation.points(curve_)[held_.index];
        const Control& control = control_of(curve_);
        value_beside_pointer(fmt::format("{:.2f} s   {}", point.time.value,
                                         fmt::sprintf(control.format, point.value * control.shown_times)));
    } else if (held_.kind == Target::Kind::keyframe && held_.index < automation.path->size()) {
        const Keyframe& key = (*automation.path)[held_.index];
        editor_->apply(move_keyframe, source.id, held_.index, Keyframe{time, key.position});
        value_beside_pointer(fmt::format("{:.2f} s   {:.0f}°   {:.2f} m", key.time.value,
                                         key.position.azimuth.value, key.position.distance.value));
    }
}

void SourceLanes::drag_region(const Region& region, const TimeAxis& lane, Seconds time, Seconds playhead) {
    using Kind = Target::Kind;
    const Seconds near = snapped(time, lane, playhead);
    if (held_.kind == Kind::fade_in) {
        editor_->apply(set_fade_in, held_.ref, time - region.start);
        return value_beside_pointer(fmt::format("Fade in {:.2f} s", region.fade_in.value));
    }
    if (held_.kind == Kind::fade_out) {
        editor_->apply(set_fade_out, held_.ref, region.end() - time);
        return value_beside_pointer(fmt::format("Fade out {:.2f} s", region.fade_out.value));
    }
    if (held_.kind == Kind::start) {
        editor_->apply(trim_start, held_.ref, near);
    } else if (held_.kind == Kind::end) {
        editor_->apply(trim_end, held_.ref, near);
    } else if (const Seconds start =
                   near != time ? near
                                : snapped(time + region.duration(), lane, playhead) - region.duration();
               abs(start - region.start) > Seconds{1e-9}) {
        editor_->apply(move_regions, editor_->selection.regions(), start - region.start);
    }
    value_beside_pointer(fmt::format("{:.2f} to {:.2f} s", region.start.value, region.end().value));
}

/// To the playhead, a marker or an edge of a region that is not being dragged, if one is within a few pixels.
Seconds SourceLanes::snapped(Seconds time, const TimeAxis& lane, Seconds playhead) const {
    Seconds best = time;
    Seconds nearest = ImGui::GetIO().KeyShift ? Seconds() : lane.length_of(px(5));
    const auto consider = [&](Seconds place) {
        if (abs(place - time) < nearest) {
            nearest = abs(place - time);
            best = place;
        }
    };
    consider(playhead);
    std::ranges::for_each(*editor_->scene().markers, consider, &Marker::time);
    for (const Source& source : editor_->scene().sources)
        for (const Region& region : *source.regions)
            if (!editor_->selection.has(RegionRef{source.id, region.id})) {
                consider(region.start);
                consider(region.end());
            }
    return best;
}

void SourceLanes::popup(Seconds playhead) {
    if (std::exchange(opens_popup_, false))
        ImGui::OpenPopup("typed");
    if (!ImGui::BeginPopup("typed"))
        return;
    if (in_popup_.kind == Target::Kind::point)
        curve_point_fields(*editor_, in_popup_.ref.source, curve_, in_popup_.index);
    else if (in_popup_.kind == Target::Kind::keyframe)
        keyframe_fields(*editor_, in_popup_.ref.source, in_popup_.index);
    else
        region_menu(*editor_, in_popup_.ref, playhead, curve_);
    ImGui::EndPopup();
}

} // namespace acousma
