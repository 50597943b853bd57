#include "app/ui/views/lanes.hpp"

#include "app/ui/shell/imgui_versions.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/stage_map.hpp"

namespace acousma {
namespace {

constexpr Decibels lane_top{12};
constexpr Decibels lane_foot{-60};

/// Of the strip of keyframes, below the sound.
float keyframes_top(const TimeAxis& lane) {
    return lane.corner.y + lane.size.y - px(10);
}

ImVec2 spot_of(const GainPoint& point, const TimeAxis& lane, double stretch) {
    const double share = std::clamp((point.gain - lane_top) / (lane_foot - lane_top), 0.0, 1.0);
    return {lane.x_of(point.time * stretch),
            std::lerp(lane.corner.y, keyframes_top(lane), static_cast<float>(share))};
}

ImVec2 spot_of(const Keyframe& key, const TimeAxis& lane) {
    return {lane.x_of(key.time), keyframes_top(lane) + px(5)};
}

Decibels gain_at(float y, const TimeAxis& lane) {
    const float share = std::clamp((y - lane.corner.y) / (keyframes_top(lane) - lane.corner.y), 0.0F, 1.0F);
    const Decibels gain = lane_top + (lane_foot - lane_top) * share;
    return {abs(gain) < Decibels{3} ? 0 : std::round(gain.value)};
}

/// So that points keep their order.
template <class Point>
void move_in_time(std::vector<Point>& points, std::size_t index, Seconds to) {
    to = index + 1 < points.size() ? std::min(to, points[index + 1].time) : to;
    points[index].time = index > 0 ? std::max(to, points[index - 1].time) : to;
}

/// Its fades and its path go with it.
void delay_by(Source& source, Seconds change, double stretch) {
    change = std::max(change, -source.start);
    source.start = source.start + change;
    for (GainPoint& point : source.gains)
        point.time = std::max(point.time + change, Seconds{0});
    for (Keyframe& key : source.path)
        key.time = std::max(key.time + change * stretch, Seconds{0});
}

void paint_sound(const Overview& overview, Seconds start, const TimeAxis& lane, double stretch, ImU32 with) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const float left = std::max(lane.x_of(start * stretch), lane.corner.x);
    const float right =
        std::min(lane.x_of((start + overview.duration) * stretch), lane.corner.x + lane.size.x);
    const float half = (keyframes_top(lane) - lane.corner.y) / 2;
    if (left < right)
        canvas.AddRectFilled({left, lane.corner.y}, {right, keyframes_top(lane)}, faded(with, 0.16F), px(3));
    const float scale = 0.35F * half / (overview.level({}, overview.duration) + 1e-9F);
    const auto own_time = [&](float x) { return lane.time_at(x) * (1 / stretch) - start; };
    for (int bar = 0; left + px(2) * static_cast<float>(bar) < right; ++bar) {
        const float x = left + px(2) * static_cast<float>(bar);
        const float reach = std::min(scale * overview.level(own_time(x), own_time(x + px(2))), half);
        canvas.AddRectFilled({x, lane.corner.y + half - reach}, {x + px(2), lane.corner.y + half + reach},
                             faded(with, 0.6F));
    }
}

/// Of points that would lie on one pixel, only the first is drawn.
void paint_points(const Source& source, const TimeAxis& lane, double stretch, ImU32 with) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    ImVec2 last = spot_of({lane.start * (1 / stretch), gain_on(source.gains, {})}, lane, stretch);
    for (const GainPoint& point : source.gains)
        if (const ImVec2 spot = spot_of(point, lane, stretch);
            length_of(spot - last) >= 2 || &point == source.gains.data()) {
            canvas.AddLine({std::min(last.x, spot.x), last.y}, spot, colour::ink, px(1.2F));
            canvas.AddCircleFilled(last = spot, px(3), colour::ink, 8);
        }
    canvas.AddLine(last, {lane.corner.x + lane.size.x, last.y},
                   source.gains.empty() ? colour::hovered : colour::ink, px(1.2F));
    last = {};
    for (const Keyframe& key : source.path)
        if (const ImVec2 spot = spot_of(key, lane); lane.shows(key.time) && length_of(spot - last) >= 2)
            canvas.AddNgonFilled(last = spot, px(4.5F), with, 4);
}

} // namespace

void SourceLanes::draw(Session& session, const TimeAxis& axis) {
    ImGui::SetCursorScreenPos(axis.corner);
    begin_child("lanes", axis.size, false);
    Scene& scene = session.scene();
    for (std::size_t s = 0; s < scene.sources.size(); ++s) {
        Source& source = scene.sources[s];
        const TimeAxis lane{ImGui::GetCursorScreenPos(), {axis.size.x, px(48)}, axis.start, axis.span};
        ImGui::PushID(static_cast<int>(source.id));
        ImGui::InvisibleButton("lane", lane.size);
        ImGui::PopID();
        if (!ImGui::IsItemVisible() && !ImGui::IsItemActive())
            continue;
        tip("Drag the sound to set when it enters. Double-click it for a point of its gain curve, or the "
            "strip below "
            "for a keyframe of its path. Drag a point to move it, and right-click to remove it.");
        if (ImGui::IsItemActivated())
            session.selection.pick(source.id, ImGui::GetIO().KeyCtrl);
        edit(source, lane, scene.stretch);
        if (ImGui::IsItemActive() && held_.kind == Held::Kind::sound)
            for (Source* moved : session.selection.along_with(source, scene))
                delay_by(*moved,
                         lane.length_of(ImGui::IsItemActivated() ? 0 : ImGui::GetIO().MouseDelta.x) *
                             (1 / scene.stretch),
                         scene.stretch);
        if (const auto overview = session.pictures.overview_of(source))
            paint_sound(*overview, source.start, lane, scene.stretch,
                        scene.audible(source) ? source_colour(s) : colour::faint);
        paint_points(source, lane, scene.stretch, source_colour(s));
        paint_text({lane.corner.x + px(6), keyframes_top(lane)}, {0, 1}, source.name,
                   session.selection.has(source.id) ? colour::ink : colour::quiet);
    }
    paint_playhead(axis, session.transport.position());
    ImGui::EndChild();
}

SourceLanes::Held SourceLanes::held_at(ImVec2 pointer, const Source& source, const TimeAxis& lane,
                                       double stretch) {
    Held best;
    float nearest = px(8);
    const auto consider = [&](ImVec2 spot, Held held) {
        if (length_of(spot - pointer) < nearest) {
            nearest = length_of(spot - pointer);
            best = held;
        }
    };
    for (std::size_t i = 0; i < source.gains.size(); ++i)
        consider(spot_of(source.gains[i], lane, stretch), {Held::Kind::gain, i});
    for (std::size_t i = 0; i < source.path.size(); ++i)
        consider(spot_of(source.path[i], lane), {Held::Kind::keyframe, i});
    return best;
}

/// For the lane that is the last item.
void SourceLanes::edit(Source& source, const TimeAxis& lane, double stretch) {
    const ImVec2 pointer = ImGui::GetMousePos();
    const Seconds time = lane.time_at(pointer.x);
    if (ImGui::IsItemActivated() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) {
        if (pointer.y >= keyframes_top(lane)) {
            set_keyframe(source.path, time, source.position_at(time));
            source.off_path = false;
        } else {
            write_point(source.gains, {time * (1 / stretch), gain_at(pointer.y, lane)}, time * (1 / stretch));
        }
    }
    if (ImGui::IsItemActivated())
        held_ = held_at(pointer, source, lane, stretch);
    if (ImGui::IsItemClicked(ImGuiMouseButton_Right)) {
        const auto [kind, index] = held_at(pointer, source, lane, stretch);
        if (kind == Held::Kind::gain)
            source.gains.erase(source.gains.begin() + static_cast<std::ptrdiff_t>(index));
        else if (kind == Held::Kind::keyframe)
            source.path.erase(source.path.begin() + static_cast<std::ptrdiff_t>(index));
    }
    if (!ImGui::IsItemActive() || !ImGui::IsMouseDragging(ImGuiMouseButton_Left, px(2)))
        return;
    if (held_.kind == Held::Kind::gain && held_.index < source.gains.size()) {
        move_in_time(source.gains, held_.index, time * (1 / stretch));
        source.gains[held_.index].gain = gain_at(pointer.y, lane);
    } else if (held_.kind == Held::Kind::keyframe && held_.index < source.path.size()) {
        move_in_time(source.path, held_.index, time);
    }
}

} // namespace acousma
