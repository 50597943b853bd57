#include "app/ui/views/timeline_view.hpp"

#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/notes_painter.hpp"
#include "app/ui/views/panels.hpp"

namespace acousma {

void TimelineView::show_at_most(Seconds length) {
    if (const Seconds start = transport_->position();
        !editor_->view().zoomed && editor_->scene().duration() > length)
        editor_->view().zoomed = {start, start + length};
}

void TimelineView::draw(TimelineMode mode, const Extras& extras) {
    ruler_.counts_bars = extras.bars;
    if (std::exchange(mode_, mode) != mode)
        whole_ = {};

    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const float ruler = px(16);
    const float bar = editor_->view().zoomed ? px(8) : 0;
    const Seconds duration = editor_->scene().duration();
    if (editor_->scene().sources.empty() && shows_lanes())
        paint_text(corner + room * 0.5F, {0.5F, 0.5F},
                   "Each sound that you drop here, or add from the File menu, gets a lane", colour::quiet);
    if (duration <= Seconds{0} || room.y < ruler + bar + 1)
        return;
    // The lanes leave room to the right, and keep their scale while that is enough. It never changes under a
    // drag.
    if ((!ImGui::IsAnyItemActive() || whole_ == Seconds()) &&
        (!shows_lanes() || duration > whole_ * 0.9 || duration < whole_ * 0.3))
        whole_ = shows_lanes() ? duration * 1.5 : duration;
    const TimeAxis axis{corner + ImVec2(0, ruler), room - ImVec2(0, ruler + bar), shown().start,
                        shown().length()};

    ImGui::GetWindowDrawList()->AddRectFilled(axis.corner, axis.corner + axis.size, colour::night, px(6));
    map_area("timeline", axis.corner, axis.corner + axis.size,
             fmt::format("{} {}", axis.start.value, axis.span.value));
    ImGui::PushClipRect(corner, corner + room, true);
    ruler_.draw({corner, {room.x, ruler}, axis.start, axis.span});
    if (shows_lanes()) {
        lanes_.draw(axis, transport_->position());
    } else {
        if (mode != TimelineMode::notes || !paint_notes(*editor_, *pictures_, axis, extras.sung)) {
            refresh_picture();
            picture_.draw(axis.corner, axis.corner + axis.size);
        }
        ImGui::SetCursorScreenPos(axis.corner);
        ImGui::InvisibleButton("timeline", axis.size);
        ruler_.seek_or_mark(axis);
        paint_marks(axis);
    }
    if (bar > 0)
        scroll_bar({corner + ImVec2(0, room.y - bar), {room.x, bar}, {}, whole_});
    ImGui::PopClipRect();
    navigate(axis);
}

TimeRange TimelineView::shown() const {
    const TimeRange wanted = editor_->view().zoomed.value_or(TimeRange{{}, whole_});
    const Seconds length = std::min(wanted.length(), whole_);
    const Seconds start = std::min(wanted.start, whole_ - length);
    return {start, start + length};
}

void TimelineView::show(Seconds start, Seconds length) {
    start = std::max(std::min(start, whole_ - length), Seconds{0});
    editor_->view().zoomed =
        length < whole_ * 0.999 ? std::optional(TimeRange{start, start + length}) : std::nullopt;
}

/// A line along the foot shows how far the final stems reach, while they are being made.
void TimelineView::paint_marks(const TimeAxis& axis) const {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const ImVec2 end = axis.corner + axis.size;
    const Draft* growing = editor_->project().refinement.growing();
    if (const Source* part = growing != nullptr ? source_playing(*growing, editor_->scene()) : nullptr)
        for (const ProgressiveStems::Span& ready : growing->parts->reach())
            for (const Region& region : *part->regions) {
                const auto x_of = [&](Seconds own) {
                    return axis.x_of(
                        std::clamp(region.start + own - region.offset, region.start, region.end()));
                };
                canvas.AddRectFilled({x_of(ready.start), end.y - px(4)}, {x_of(ready.end), end.y},
                                     colour::ink);
            }
    if (const ViewState& view = editor_->view(); view.marked && view.looping) {
        canvas.AddRectFilled(axis.corner, {axis.x_of(view.marked->start), end.y},
                             faded(colour::night, 0.72F));
        canvas.AddRectFilled({axis.x_of(view.marked->end), axis.corner.y}, end, faded(colour::night, 0.72F));
    }
    paint_playhead(axis, transport_->position());
}

void TimelineView::view_controls(TimelineMode& mode, std::size_t count) {
    constexpr std::array names{"Waveform", "Spectrogram", "Notes", "Lanes"};

    ImGui::SameLine(right_edge() - px(196));
    for (const auto& [text, factor] : {std::pair{"−", 2.0}, std::pair{"+", 0.5}}) {
        if (button(text, "Zoom, round the playhead (Ctrl and the wheel)"))
            zoom_by(factor, transport_->position());
        ImGui::SameLine(0, px(3));
    }
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (!begin_choices("##view", names.at(static_cast<std::size_t>(mode))))
        return tip("Colours show which source has what. Notes are the selected source's. In the lanes you "
                   "cut, fade and move sounds.");
    for (std::size_t v = 0; v < count; ++v)
        if (choice(names[v], static_cast<TimelineMode>(v) == mode))
            mode = static_cast<TimelineMode>(v);
    ImGui::EndCombo();
}

void TimelineView::zoom_by(double factor, Seconds fixed) {
    const TimeRange now = shown();
    const Seconds length = std::min(std::max(now.length() * factor, Seconds{0.5}), whole_);
    show(fixed - (fixed - now.start) * (length / now.length()), length);
}

void TimelineView::navigate(const TimeAxis& axis) {
    const ImGuiIO& io = ImGui::GetIO();
    const float scrolled = io.MouseWheelH + (io.KeyShift || !shows_lanes() ? io.MouseWheel : 0);
    if (ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows)) {
        if (io.KeyCtrl && io.MouseWheel != 0)
            zoom_by(std::pow(0.8, io.MouseWheel), axis.time_at(io.MousePos.x));
        else if (scrolled != 0)
            show(axis.start - axis.span * (0.1 * scrolled), axis.span);
    }
    // It turns the page when the playhead leaves, unless the user is looking elsewhere.
    const Seconds now = transport_->position();
    if (transport_->playing() && !axis.shows(now) &&
        !ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows |
                                ImGuiHoveredFlags_AllowWhenBlockedByActiveItem))
        show(now, axis.span);
}

void TimelineView::scroll_bar(const TimeAxis& axis) {
    ImGui::SetCursorScreenPos(axis.corner);
    ImGui::InvisibleButton("scroll", axis.size);
    tip("Drag to scroll");
    const TimeRange now = shown();
    const float left = axis.x_of(now.start);
    ImGui::GetWindowDrawList()->AddRectFilled(
        {left, axis.corner.y + px(2)},
        {std::max(axis.x_of(now.end), left + px(8)), axis.corner.y + axis.size.y}, colour::hovered, px(3));
    if (ImGui::IsItemActive())
        show(axis.time_at(ImGui::GetMousePos().x) - now.length() * 0.5, now.length());
}

void TimelineView::refresh_picture() {
    const Scene& scene = editor_->scene();
    std::vector<TimelineLayer> layers;
    for (const Source& pictured : pictures_->sources()) {
        const Source* source = scene.find(pictured.id);
        const ImU32 with = source != nullptr ? source_colour(source - scene.sources.data()) : colour::faint;
        const float gain = source == nullptr ? 1 : scene.audible(*source) ? amplitude(source->mix.gain) : 0;
        for (const Region& region : *pictured.regions)
            if (const auto overview = pictures_->overview_of(pictured, region))
                layers.push_back({overview, region, with, gain});
    }
    const TimelineMode mode = mode_;
    const TimeRange range = shown();
    if (pictured_ == std::tie(mode, range, layers))
        return;
    pictured_ = {mode, range, layers};
    picture_.upload(mode != TimelineMode::spectrogram ? waveform_picture(layers, range)
                                                      : spectrogram_picture(layers, range),
                    Overview::columns);
}

} // namespace acousma
