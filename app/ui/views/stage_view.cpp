#include "app/ui/views/stage_view.hpp"

#include "app/scene/entities.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/panels.hpp"
#include "app/ui/views/source_menu.hpp"
#include "app/ui/views/stage_painter.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace {

Metres reach_for(Session& session) {
    Metres reach{4};
    if (const auto& layout = session.staged_layout())
        for (const Speaker& speaker : layout->speakers)
            reach = std::max(reach, speaker.position.distance * 2);
    for (const Source& source : session.scene().sources)
        reach = std::max(reach, source.position.distance);
    return std::min(reach, furthest_distance);
}

/// The histogram is only ahead, so the floor sits low.
StageMap map_for(ImVec2 corner, ImVec2 size, Metres reach, bool dome) {
    const float margin = px(12);
    const float radius =
        std::min((size.y - histogram_height()) / 2, size.x / 2 - histogram_height()) - margin;
    return {corner + ImVec2(size.x, size.y + histogram_height()) * 0.5F, std::max(radius, px(40)), reach,
            dome};
}

/// Half a degree and a centimetre are as fine as a hand is; 1 m, where a source is as recorded, is sticky.
Position position_under(ImVec2 pixel, const StageMap& map, const Position& from) {
    if (map.dome) {
        const Degrees up = map.elevation_at(pixel);
        return {{std::round(map.azimuth_at(pixel).value * 2) / 2},
                {abs(up) < Degrees{2} ? 0 : std::round(up.value)},
                from.distance};
    }
    const bool on_ring = std::abs(length_of(pixel - map.centre) - map.radius_of({1})) < px(5);
    return {{std::round(map.azimuth_at(pixel).value * 2) / 2},
            from.elevation,
            {on_ring ? 1 : std::round(map.distance_at(pixel).value * 100) / 100}};
}

Degrees origin_under(const StageMap& map, const Analysis& analysis) {
    const Degrees widest = analysis.found.histogram.widest;
    return std::clamp(map.azimuth_at(ImGui::GetMousePos()), -widest, widest);
}

void paint_caption(Session& session, ImVec2 corner, ImVec2 size) {
    const Source* source = session.selected_source();
    std::string text = "Drag a source to move its sound";
    if (session.hearing_original) {
        text = "You are hearing the original";
    } else if (session.scene().sources.empty()) {
        text = session.workspace.opening() ? "Listening for the sources…"
                                           : "Drop a recording here, or several sounds to compose with";
    } else if (source != nullptr) {
        const Position now = source->position_at(session.transport.position());
        text =
            fmt::format("{}   {}°   {}° up   {:.2f} m", source->name, std::lround(wrapped(now.azimuth).value),
                        std::lround(now.elevation.value), now.distance.value);
    }
    paint_text(corner + ImVec2(px(14), size.y - px(10)), {0, 1}, text,
               session.hearing_original ? colour::warning : colour::quiet);
}

} // namespace

void StageView::draw(Session& session, bool editing_speakers) {
    using Kind = Target::Kind;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size = ImGui::GetContentRegionAvail();
    stage_controls(session, dome_); // first, so that they have the pointer before the stage does
    ImGui::SetCursorScreenPos(corner);
    ImGui::InvisibleButton("stage", {std::max(size.x, 1.0F), std::max(size.y, 1.0F)});
    if (!ImGui::IsItemActive() && !ImGui::IsItemDeactivated()) // the floor must not stretch under a drag
        reach_ = reach_for(session);
    const StageMap map = map_for(corner, size, reach_, dome_);

    const Target hovered =
        ImGui::IsItemHovered() ? target_at(ImGui::GetMousePos(), map, session, editing_speakers) : Target();
    if (hovered.kind != Kind::nothing)
        ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
    if (hovered.kind == Kind::histogram)
        tip("Where the recording's sound comes from. Click to say that there is a source here.");
    else if (hovered.kind == Kind::origin)
        tip("Where this source was found. Drag to correct it; right-click for more.");
    else if (hovered.kind == Kind::keyframe)
        tip("A keyframe of its path. Drag to move it; right-click to remove it.");
    else if (hovered.kind == Kind::source)
        tip("Drag to move it. Ctrl+click selects several; Ctrl+click on the floor gives the selected one a "
            "keyframe there, at the playhead.");
    if (ImGui::IsItemActivated())
        press(hovered, map, session);
    if (ImGui::IsItemClicked(ImGuiMouseButton_Right) && hovered.kind == Kind::keyframe) {
        Path& path = session.scene().find(hovered.source)->path;
        path.erase(path.begin() + static_cast<std::ptrdiff_t>(hovered.index));
    } else if (ImGui::IsItemClicked(ImGuiMouseButton_Right) && hovered.source != 0) {
        session.selection.pick(hovered.source, false);
        ImGui::OpenPopup("source");
    }
    const bool dragged = ImGui::IsItemActive() && ImGui::IsMouseDragging(ImGuiMouseButton_Left, px(2));
    if (ImGui::IsItemDeactivated())
        release(map, session);
    source_menu("source", session, session.selection.last());

    paint_floor(map);
    if (const Analysis* analysis = session.piece().analysis())
        paint_histogram(map, analysis->found, session.scene());
    if (dragged)
        drag(map, session);
    if (const auto& layout = session.staged_layout())
        paint_speakers(map, *layout, session.transport, editing_speakers);
    paint_listener(map, session.scene().yaw, session.playback().on_headphones(), session.transport);
    paint_sources(map, session);
    paint_caption(session, corner, size);
}

void StageView::press(const Target& hovered, const StageMap& map, Session& session) {
    const bool control = ImGui::GetIO().KeyCtrl;
    Source* source = session.selected_source();
    held_ = hovered;
    if (!control || hovered.kind != Target::Kind::nothing || source == nullptr)
        return session.selection.pick(hovered.source, control);
    const Seconds now = session.transport.position();
    if (source->path.empty()) // it sets out from where it stands
        source->path = {{std::min(source->start * session.scene().stretch, now), source->position}};
    set_keyframe(source->path, now, position_under(ImGui::GetMousePos(), map, source->position_at(now)));
    source->off_path = false;
}

StageView::Target StageView::target_at(ImVec2 pointer, const StageMap& map, Session& session,
                                       bool editing_speakers) {
    using Kind = Target::Kind;
    Target best;
    float nearest = px(16);
    const auto consider = [&](ImVec2 spot, Target target) {
        target.grip = spot - pointer;
        if (length_of(target.grip) <= nearest) {
            nearest = length_of(target.grip);
            best = target;
        }
    };
    const Analysis* analysis = session.piece().analysis();
    for (const Source& source : session.scene().sources) {
        if (source.origin && analysis != nullptr && !is_song_part(source, session.scene()))
            consider(origin_mark(map, *source.origin), {Kind::origin, source.id});
        for (std::size_t k = 0; k < keyframes_shown(source, session).size(); ++k)
            consider(map.at(source.path[k].position), {Kind::keyframe, source.id, k});
        consider(source_spot(map, source, session), {Kind::source, source.id});
    }
    if (const auto& layout = session.staged_layout(); layout && editing_speakers)
        for (std::size_t i = 0; i < layout->speakers.size(); ++i)
            consider(map.at(layout->speakers[i].position), {Kind::speaker, 0, i});
    if (best.kind == Kind::source) // from where it really is, which in a ring of sources is not its disc
        best.grip =
            map.at(session.scene().find(best.source)->position_at(session.transport.position())) - pointer;
    const float beyond = length_of(pointer - map.centre) - map.radius;
    if (best.kind == Kind::nothing && analysis != nullptr && beyond > 0 && beyond < histogram_height() &&
        abs(map.azimuth_at(pointer)) < analysis->found.histogram.widest + Degrees{2})
        best.kind = Kind::histogram;
    return best;
}

void StageView::drag(const StageMap& map, Session& session) {
    const ImVec2 pixel = ImGui::GetMousePos() + held_.grip;
    Source* source = session.scene().find(held_.source);
    const std::optional<Layout> layout = session.staged_layout();
    if (held_.kind == Target::Kind::source && source != nullptr) {
        session.hearing_original = false;
        drag_source(*source, position_under(pixel, map, source->position_at(session.transport.position())),
                    session);
    } else if (held_.kind == Target::Kind::keyframe && source != nullptr &&
               held_.index < source->path.size()) {
        const Keyframe key = source->path[held_.index];
        set_keyframe(source->path, key.time, position_under(pixel, map, key.position));
    } else if (held_.kind == Target::Kind::speaker && layout && held_.index < layout->speakers.size()) {
        const Speaker& speaker = layout->speakers[held_.index];
        session.move_staged_speaker(speaker, position_under(pixel, map, speaker.position));
    } else if (const Analysis* analysis = session.piece().analysis();
               held_.kind == Target::Kind::origin && analysis != nullptr) {
        const Degrees origin = origin_under(map, *analysis);
        ImGui::GetWindowDrawList()->AddLine(
            origin_mark(map, origin), map.at(origin, map.radius + histogram_height()), colour::ink, px(1.5F));
    }
}

void StageView::drag_source(Source& source, Position to, Session& session) {
    const Seconds now = session.transport.position();
    if (session.recording_motion && session.transport.playing()) {
        if (gesture_.empty())
            earlier_path_ = std::exchange(source.path, {});
        else if (now < gesture_.back().time) // the loop has come round
            earlier_path_ = overdubbed(earlier_path_, std::exchange(gesture_, {}));
        const Degrees last = gesture_.empty() ? to.azimuth : gesture_.back().position.azimuth;
        if (gesture_.empty() || now - gesture_.back().time > Seconds{0.03})
            gesture_.push_back({now, {last + wrapped(to.azimuth - last), to.elevation, to.distance}});
    }
    const Position from = source.position_at(now);
    for (Source* moved : session.selection.along_with(source, session.scene()))
        moved->move_by(
            {wrapped(to.azimuth - from.azimuth), to.elevation - from.elevation, to.distance - from.distance});
    source.position = to;
}

void StageView::release(const StageMap& map, Session& session) {
    const Target held = std::exchange(held_, {});
    Source* source = session.scene().find(held.source);
    if (source != nullptr && !gesture_.empty()) {
        source->path = overdubbed(earlier_path_, gesture_);
        source->off_path = false;
    }
    gesture_.clear();

    const Analysis* analysis = session.piece().analysis();
    const bool moved = length_of(ImGui::GetMouseDragDelta(ImGuiMouseButton_Left, px(2))) > 0;
    const bool moves_origin = held.kind == Target::Kind::origin && moved && source != nullptr;
    if (analysis == nullptr || !(moves_origin || held.kind == Target::Kind::histogram))
        return;
    std::vector<Degrees> origins = session.piece().directions();
    if (moves_origin)
        std::erase(origins, source->origin);
    const Degrees origin = origin_under(map, *analysis);
    std::erase_if(origins, [&](Degrees other) { return abs(other - origin) < Degrees{0.5}; });
    origins.push_back(origin);
    session.piece().separate_at(origins);
}

} // namespace acousma
