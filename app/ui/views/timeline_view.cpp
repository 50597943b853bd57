#include "app/ui/views/timeline_view.hpp"

#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/panels.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// A line along the foot shows how far the final stems reach, while they are being made.
void paint_marks(Session& session, const TimeAxis& axis) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const ImVec2 end = axis.corner + axis.size;
    const double stretch = session.scene().stretch;
    for (const auto& span : session.piece().reach())
        canvas.AddRectFilled({axis.x_of(span.start * stretch), end.y - px(4)},
                             {axis.x_of(span.end * stretch), end.y}, colour::ink);
    if (const auto& loop = session.loop_region; loop && session.looping) {
        canvas.AddRectFilled(axis.corner, {axis.x_of(loop->start), end.y}, faded(colour::night, 0.72F));
        canvas.AddRectFilled({axis.x_of(loop->end), axis.corner.y}, end, faded(colour::night, 0.72F));
    }
    paint_playhead(axis, session.transport.position());
}

/// The selected source's pitch, on a scale of its own range, and its onsets.
void paint_notes(Session& session, const TimeAxis& axis) {
    if (session.piece().refining()) // finding them would separate the stems out of turn
        return paint_text(axis.corner + axis.size * 0.5F, {0.5F, 0.5F},
                          "Notes are shown when the separation is done", colour::quiet);
    const Source* selected = session.selected_source();
    const std::vector<NoteFrame>* notes =
        selected != nullptr ? session.pictures.notes_of(*selected) : nullptr;
    if (notes == nullptr)
        return paint_text(
            axis.corner + axis.size * 0.5F, {0.5F, 0.5F},
            session.selected_source() != nullptr ? "" : "Select a source to see its pitch and onsets",
            colour::quiet);
    std::vector<double> pitches{220};
    for (const NoteFrame& frame : *notes)
        if (frame.hz > 0)
            pitches.push_back(frame.hz);
    std::ranges::sort(pitches);
    const double low = pitches[pitches.size() / 50] / 1.2;
    const double high = pitches[pitches.size() * 49 / 50] * 1.2;
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const ImU32 with = source_colour(session.selected_source() - session.scene().sources.data());
    const float foot = axis.corner.y + axis.size.y;
    const std::size_t stride = 1 + notes->size() / 8000;
    for (std::size_t i = 0; i < notes->size(); ++i) {
        const NoteFrame& frame = (*notes)[i];
        const float x = axis.x_of((selected->start + frame.time) * session.scene().stretch);
        if (frame.onset && stride < 20)
            canvas.AddRectFilled({x, foot - px(7)}, {x + px(1), foot}, colour::ink);
        if (i % stride == 0 && frame.hz > low && frame.hz < high) {
            const float y =
                foot - px(9) -
                (axis.size.y - px(11)) * static_cast<float>(std::log(frame.hz / low) / std::log(high / low));
            canvas.AddRectFilled({x, y - px(1)}, {x + px(1.5F), y + px(1)}, with);
        }
    }
    paint_text(axis.corner + ImVec2(px(4), px(2)), {0, 0}, fmt::format("{:.0f} Hz", high), colour::quiet);
    paint_text({axis.corner.x + px(4), foot - px(8)}, {0, 1}, fmt::format("{:.0f} Hz", low), colour::quiet);
}

} // namespace

void TimelineView::draw(Session& session) {
    transport_bar(session);
    view_controls(session.transport.position());
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const float ruler = px(16);
    const float bar = zoom_ < 1 ? px(8) : 0;
    const Seconds duration = session.scene().duration();
    if (session.scene().sources.empty() && shows_lanes())
        paint_text(corner + room * 0.5F, {0.5F, 0.5F},
                   "Each sound that you drop here, or add from the File menu, gets a lane", colour::quiet);
    if (duration <= Seconds{0} || room.y < ruler + bar + 1)
        return;
    if (!ImGui::IsAnyItemActive()) // time must not stretch under a drag
        whole_ = shows_lanes() ? duration * 1.5 : duration;
    start_ = std::clamp(start_, Seconds{0}, whole_ * (1 - zoom_));
    const TimeAxis axis{corner + ImVec2(0, ruler), room - ImVec2(0, ruler + bar), start_, whole_ * zoom_};
    ImGui::GetWindowDrawList()->AddRectFilled(axis.corner, axis.corner + axis.size, colour::night, px(6));
    ImGui::PushClipRect(corner, corner + room, true);
    ruler_.draw(session, {corner, {room.x, ruler}, axis.start, axis.span});
    if (shows_lanes()) {
        lanes_.draw(session, axis);
    } else {
        if (view_ == View::notes) {
            paint_notes(session, axis);
        } else {
            refresh(session, axis);
            picture_.draw(axis.corner, axis.corner + axis.size);
        }
        ImGui::SetCursorScreenPos(axis.corner);
        ImGui::InvisibleButton("timeline", axis.size);
        seek_or_mark(session, axis);
        paint_marks(session, axis);
    }
    if (bar > 0)
        scroll_bar({corner + ImVec2(0, room.y - bar), {room.x, bar}, {}, whole_});
    ImGui::PopClipRect();
    navigate(session, axis);
}

void TimelineView::view_controls(Seconds playhead) {
    constexpr std::array names{"Waveform", "Spectrogram", "Notes", "Lanes"};
    ImGui::SameLine(right_edge() - px(196));
    for (const auto& [text, factor] : {std::pair{"−", 2.0}, std::pair{"+", 0.5}}) {
        if (button(text, "Zoom, round the playhead (Ctrl and the wheel)"))
            zoom_by(factor, playhead);
        ImGui::SameLine(0, px(3));
    }
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (!begin_choices("##view", names.at(static_cast<std::size_t>(view_))))
        return tip("Colours show which source has what. Notes are the selected source's. Lanes set starts, "
                   "fades and paths.");
    for (std::size_t v = 0; v < names.size(); ++v)
        if (choice(names[v], static_cast<View>(v) == view_))
            view_ = static_cast<View>(v);
    ImGui::EndCombo();
}

void TimelineView::zoom_by(double factor, Seconds fixed) {
    const double zoom = std::clamp(zoom_ * factor, std::min(Seconds{0.5} / whole_, 1.0), 1.0);
    start_ = fixed - (fixed - start_) * (zoom / zoom_);
    zoom_ = zoom;
}

void TimelineView::navigate(Session& session, const TimeAxis& axis) {
    const ImGuiIO& io = ImGui::GetIO();
    if (ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows)) {
        if (io.KeyCtrl && io.MouseWheel != 0)
            zoom_by(std::pow(0.8, io.MouseWheel), axis.time_at(io.MousePos.x));
        else
            start_ =
                start_ -
                axis.span * (0.1 * (io.MouseWheelH + (io.KeyShift || !shows_lanes() ? io.MouseWheel : 0)));
    }
    // It turns the page when the playhead leaves, unless the user is looking elsewhere.
    const Seconds now = session.transport.position();
    if (session.transport.playing() && !axis.shows(now) &&
        !ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows |
                                ImGuiHoveredFlags_AllowWhenBlockedByActiveItem))
        start_ = now;
}

void TimelineView::scroll_bar(const TimeAxis& axis) {
    ImGui::SetCursorScreenPos(axis.corner);
    ImGui::InvisibleButton("scroll", axis.size);
    tip("Drag to scroll");
    const float left = axis.x_of(start_);
    ImGui::GetWindowDrawList()->AddRectFilled(
        {left, axis.corner.y + px(2)},
        {std::max(axis.x_of(start_ + whole_ * zoom_), left + px(8)), axis.corner.y + axis.size.y},
        colour::hovered, px(3));
    if (ImGui::IsItemActive())
        start_ = axis.time_at(ImGui::GetMousePos().x) - whole_ * (zoom_ / 2);
}

void TimelineView::refresh(Session& session, const TimeAxis& axis) {
    const Scene& scene = session.scene();
    const Seconds span = axis.span * (1 / scene.stretch);
    std::vector<TimelineLayer> layers;
    for (const Source& pictured : session.piece().pictured())
        if (const auto overview = session.pictures.overview_of(pictured)) {
            const Source* source = scene.find(pictured.id);
            const Seconds start = pictured.start - axis.start * (1 / scene.stretch);
            if (source == nullptr)
                layers.push_back({overview, colour::faint, 1, start});
            else
                layers.push_back({overview, source_colour(source - scene.sources.data()),
                                  scene.audible(*source) ? amplitude(source->gain) : 0, start});
        }
    if (pictured_ == std::tie(view_, span, layers))
        return;
    pictured_ = {view_, span, layers};
    picture_.upload(view_ == View::waveform ? waveform_picture(layers, span)
                                            : spectrogram_picture(layers, span),
                    Overview::columns);
}

} // namespace acousma
