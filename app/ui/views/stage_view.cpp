#include "app/ui/views/stage_view.hpp"

#include "app/scene/automation_operations.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/separation_operations.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/control_gesture.hpp"
#include "app/ui/views/source_menu.hpp"
#include "app/ui/views/stage_painter.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace {

Metres reach_for(const Scene& scene, const std::optional<Layout>& layout) {
    Metres reach{4};
    if (layout)
        for (const Speaker& speaker : layout->speakers)
            reach = std::max(reach, speaker.position.distance * 2);
    for (const Source& source : scene.sources)
        reach = std::max(reach, source.mix.position.distance);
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

std::string text_of(const Position& position) {
    return fmt::format("{}°   {}° up   {:.2f} m", std::lround(wrapped(position.azimuth).value),
                       std::lround(position.elevation.value), position.distance.value);
}

std::string caption_for(const SceneEditor& editor, const Transport& transport, bool opening) {
    if (transport.hearing_original)
        return "You are hearing the original";
    if (editor.scene().sources.empty())
        return opening ? "Listening for the sources…" : "Drop a song or an album here";
    const Source* source = editor.selected();
    return source != nullptr ? shown_name(*source, editor.scene()) + "   " +
                                   text_of(source->position_at(transport.position()))
                             : "Drag a source to move its sound";
}

} // namespace

void StageView::draw(const StageSpeakers& speakers, bool opening) {
    using Kind = Target::Kind;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size = ImGui::GetContentRegionAvail();

    ImGui::InvisibleButton("stage", {std::max(size.x, 1.0F), std::max(size.y, 1.0F)});
    if (!ImGui::IsItemActive() && !ImGui::IsItemDeactivated()) // the floor must not stretch under a drag
        reach_ = reach_for(editor_->scene(), speakers.layout);
    const StageMap map = map_for(corner, size, reach_, editor_->view().dome);

    const Target hovered = ImGui::IsItemHovered() ? target_at(ImGui::GetMousePos(), map, speakers) : Target();
    if (hovered.kind != Kind::nothing)
        ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
    if (hovered.kind == Kind::histogram)
        tip("Where the recording's sound comes from. Click to correct what was found.");
    else if (hovered.kind == Kind::origin)
        tip("Where this source was found. Drag to correct it; right-click for more.");
    else if (hovered.kind == Kind::keyframe)
        tip("A keyframe of its path. Drag to move it; right-click to remove it.");
    else if (hovered.kind == Kind::edge)
        tip("Drag to make it wider or narrower");
    else if (hovered.kind == Kind::source)
        tip("Drag to move it. Ctrl+click selects several; Ctrl+click on the floor gives the selected one a "
            "keyframe there, at the playhead.");
    if (ImGui::IsItemActivated())
        press(hovered, map);
    if (ImGui::IsItemClicked(ImGuiMouseButton_Right) && hovered.kind == Kind::keyframe) {
        editor_->apply(remove_keyframe, hovered.source, hovered.index);
    } else if (ImGui::IsItemClicked(ImGuiMouseButton_Right) && hovered.source != 0) {
        editor_->selection.pick(hovered.source, false);
        ImGui::OpenPopup("source");
    }
    const bool dragged = ImGui::IsItemActive() && ImGui::IsMouseDragging(ImGuiMouseButton_Left, px(2));
    if (ImGui::IsItemDeactivated())
        release(map);
    source_menu("source", *editor_, *partials_, editor_->selection.last());
    corrections_menu("corrections", *editor_, clicked_origin_);

    paint_floor(map);
    if (const Analysis* analysis = editor_->project().analysis())
        paint_histogram(map, analysis->found, editor_->scene());
    if (dragged)
        drag(map, speakers);
    if (speakers.layout)
        paint_speakers(map, *speakers.layout, *transport_, speakers.move != nullptr);
    paint_listener(map, editor_->scene().yaw, speakers.headphones, *transport_);
    place_discs(map, corner, size, dragged);
    paint_sources(map, *editor_, *transport_, discs_);
    paint_text(corner + ImVec2(px(14), size.y - px(10)), {0, 1}, caption_for(*editor_, *transport_, opening),
               transport_->hearing_original ? colour::warning : colour::quiet);
}

/// Sources on paths step aside for those that stand still.
void StageView::place_discs(const StageMap& map, ImVec2 corner, ImVec2 size, bool dragged) {
    const std::vector<Source>& sources = editor_->scene().sources;
    discs_.clear();
    for (const Source& source : sources) {
        const bool named =
            sources.size() <= DiscLayout::most_labels || source.id == editor_->selection.last();
        discs_.push_back({source.id,
                          map.at(transport_->hearing_original ? source.home()
                                                              : source.position_at(transport_->position())),
                          named ? fitted(shown_name(source, discs_.size() + 1), px(110), Face::small) : "",
                          source.automation.on_path() ? 1 : 0});
    }
    layout_.arrange(discs_, map, corner, corner + size,
                    dragged && held_.kind == Target::Kind::source ? held_.source : 0);
}

void StageView::press(const Target& hovered, const StageMap& map) {
    const bool control = ImGui::GetIO().KeyCtrl;
    const Source* source = editor_->selected();
    held_ = hovered;
    if (!control || hovered.kind != Target::Kind::nothing || source == nullptr)
        return editor_->selection.pick(hovered.source, control);
    const Seconds now = transport_->position();
    editor_->apply(add_keyframe, source->id,
                   Keyframe{now, position_under(ImGui::GetMousePos(), map, source->position_at(now))});
}

StageView::Target StageView::target_at(ImVec2 pointer, const StageMap& map,
                                       const StageSpeakers& speakers) const {
    using Kind = Target::Kind;
    Target best;
    float nearest = px(18);
    const auto consider = [&](ImVec2 spot, Target target) {
        target.grip = spot - pointer;
        if (length_of(target.grip) <= nearest) {
            nearest = length_of(target.grip);
            best = target;
        }
    };
    const Analysis* analysis = editor_->project().analysis();
    for (const Source& source : editor_->scene().sources) {
        if (source.is_entity() && analysis != nullptr && !is_song_part(source, editor_->scene()))
            consider(origin_mark(map, source.home().azimuth), {Kind::origin, source.id});
        for (std::size_t k = 0; const Keyframe& key : keyframes_shown(source, editor_->selection))
            consider(map.at(key.position), {Kind::keyframe, source.id, k++});
    }
    if (const Source* source = editor_->selected())
        for (const ImVec2 spot : width_handles(map, *source, transport_->position()).spots)
            if (length_of(spot - pointer) < px(9))
                consider(spot, {Kind::edge, source->id});
    for (const Disc& disc : discs_)
        consider(disc.centre, {Kind::source, disc.source});
    if (const auto& layout = speakers.layout; layout && speakers.move)
        for (std::size_t i = 0; i < layout->speakers.size(); ++i)
            consider(map.at(layout->speakers[i].position), {Kind::speaker, 0, i});

    const float beyond = length_of(pointer - map.centre) - map.radius;
    if (best.kind == Kind::nothing && analysis != nullptr && beyond > 0 && beyond < histogram_height() &&
        abs(map.azimuth_at(pointer)) < analysis->found.histogram.widest + Degrees{2})
        best.kind = Kind::histogram;
    return best;
}

void StageView::drag(const StageMap& map, const StageSpeakers& speakers) {
    const ImVec2 pixel = ImGui::GetMousePos() + held_.grip;
    const Source* source = editor_->scene().find(held_.source);
    if (held_.kind == Target::Kind::source && source != nullptr) {
        transport_->hearing_original = false;
        drag_source(*source, position_under(pixel, map, source->position_at(transport_->position())));
    } else if (held_.kind == Target::Kind::edge && source != nullptr) {
        drag_edge(*source, map, pixel);
    } else if (held_.kind == Target::Kind::keyframe && source != nullptr &&
               held_.index < source->automation.path->size()) {
        const Keyframe& key = (*source->automation.path)[held_.index];
        Position to = position_under(pixel, map, key.position);
        to.azimuth = key.position.azimuth + wrapped(to.azimuth - key.position.azimuth);
        editor_->apply(move_keyframe, source->id, held_.index, Keyframe{key.time, to});
        value_beside_pointer(fmt::format("{:.2f} s   {}", key.time.value, text_of(to)));
    } else if (held_.kind == Target::Kind::speaker && speakers.move && speakers.layout &&
               held_.index < speakers.layout->speakers.size()) {
        Speaker speaker = speakers.layout->speakers[held_.index];
        speaker.position = position_under(pixel, map, speaker.position);
        speakers.move(held_.index, speaker);
    } else if (const Analysis* analysis = editor_->project().analysis();
               held_.kind == Target::Kind::origin && analysis != nullptr) {
        const Degrees origin = origin_under(map, *analysis);
        ImGui::GetWindowDrawList()->AddLine(
            origin_mark(map, origin), map.at(origin, map.radius + histogram_height()), colour::ink, px(1.5F));
    }
}

void StageView::drag_source(const Source& source, Position to) {
    const Seconds now = transport_->position();
    if (transport_->records()) // or the path would go along
        editor_->apply(leave_paths, editor_->selection.along_with(source.id), now);
    editor_->apply(move_sources, source.id, to, now, editor_->selection.along_with(source.id));
}

/// In whole degrees; the recorded width is sticky.
void StageView::drag_edge(const Source& source, const StageMap& map, ImVec2 pixel) {
    const Seconds now = transport_->position();
    const WidthHandles handles = width_handles(map, source, now);
    Degrees angle{
        std::round(2 * abs(wrapped(map.azimuth_at(pixel) - source.position_at(now).azimuth)).value)};
    if (abs(angle - recorded_width) < Degrees{4})
        angle = recorded_width;
    transport_->hearing_original = false;
    move_control(*editor_, now, source, handles.what, angle.value * handles.per_degree);
    value_beside_pointer(fmt::format("{:.0f}° wide", angle.value));
}

void StageView::release(const StageMap& map) {
    const Target held = std::exchange(held_, {});
    const Source* source = editor_->scene().find(held.source);
    const Analysis* analysis = editor_->project().analysis();
    const bool moved = length_of(ImGui::GetMouseDragDelta(ImGuiMouseButton_Left, px(2))) > 0;
    if (analysis != nullptr && held.kind == Target::Kind::origin && moved && source != nullptr)
        editor_->apply(add_direction, analysis->found.directions.recording, origin_under(map, *analysis),
                       source->origin.azimuth);
    if (analysis != nullptr && held.kind == Target::Kind::histogram) {
        clicked_origin_ = origin_under(map, *analysis);
        ImGui::OpenPopup("corrections");
    }
}

} // namespace acousma
