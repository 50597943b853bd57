#include "app/ui/views/timeline_view.hpp"

#include "analysis/repair/repair.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

struct TimeAxis {
    ImVec2 corner;
    ImVec2 size;
    Seconds duration;

    float x_of(Seconds time) const {
        return corner.x + size.x * static_cast<float>(std::min(time / duration, 1.0));
    }
    Seconds time_at(float x) const { return duration * std::clamp((x - corner.x) / size.x, 0.0F, 1.0F); }
};

void follow_pointer(Session& session, const TimeAxis& axis) {
    const Seconds here = axis.time_at(ImGui::GetMousePos().x);
    const Seconds pressed = axis.time_at(ImGui::GetIO().MouseClickedPos[ImGuiMouseButton_Left].x);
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

void paint_marks(const Session& session, const TimeAxis& axis) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const ImVec2 end = axis.corner + axis.size;
    if (const auto& loop = session.loop_region; loop && session.looping) {
        canvas.AddRectFilled(axis.corner, {axis.x_of(loop->start), end.y}, faded(colour::night, 0.72F));
        canvas.AddRectFilled({axis.x_of(loop->end), axis.corner.y}, end, faded(colour::night, 0.72F));
    }
    const float x = axis.x_of(session.transport.position());
    canvas.AddLine({x, axis.corner.y}, {x, end.y}, colour::ink, px(1.5F));
}

/// The selected source's pitch, on a scale of its own range, and its onsets.
void paint_notes(Session& session, const TimeAxis& axis) {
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
        const float x = axis.x_of(frame.time * session.scene().stretch);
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

void duration_control(Session& session) {
    double& stretch = session.scene().stretch;
    const double before = stretch;
    ImGui::SetNextItemWidth(px(120));
    if (!slider("##stretch", stretch, {0.5, 2, 1, true}, "Length %.2f×",
                "Stretch the whole piece, at the same pitch"))
        return;
    session.transport.seek(session.transport.position() * (stretch / before));
    if (std::optional<Loop>& loop = session.loop_region)
        loop = Loop{loop->start * (stretch / before), loop->end * (stretch / before)};
}

void region_controls(Session& session, Loop& region) {
    ImGui::SetNextItemWidth(px(76));
    number_field("##from", region.start.value, {0, region.end.value - 0.01, 0}, 0.001F, "%.3f s",
                 "Where the marked stretch begins");
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(px(76));
    const double end = session.scene().duration().value;
    number_field("##to", region.end.value, {region.start.value + 0.01, end, end}, 0.001F, "%.3f s",
                 "Where it ends");
    ImGui::SameLine(0, px(3));
    const Source* source = session.selected_source();
    const double scale = 1 / session.scene().stretch;
    if (button("Repair",
               fmt::format("Fill the marked stretch of {} from both sides, up to 5 s",
                           source != nullptr ? source->name : "every source"),
               (region.end - region.start) * scale <= longest_gap && !session.piece().refining()))
        session.piece().repair(source != nullptr ? std::vector{*source} : session.scene().sources,
                               region.start * scale, region.end * scale);
}

} // namespace

void TimelineView::draw(Session& session) {
    buttons(session);
    const TimeAxis axis{ImGui::GetCursorScreenPos(), ImGui::GetContentRegionAvail(),
                        session.scene().duration()};
    ImGui::GetWindowDrawList()->AddRectFilled(axis.corner, axis.corner + axis.size, colour::night, px(6));
    if (axis.duration <= Seconds{0} || axis.size.y < 1)
        return;
    ImGui::InvisibleButton("timeline", axis.size);
    tip("Click to go there; drag to mark a stretch to loop or repair");
    if (view_ == notes) {
        paint_notes(session, axis);
    } else {
        refresh(session);
        picture_.draw(axis.corner, axis.corner + axis.size);
    }
    follow_pointer(session, axis);
    paint_marks(session, axis);
}

void TimelineView::buttons(Session& session) {
    Transport& transport = session.transport;
    if (icon_button(transport.playing() ? Icon::pause : Icon::play, "Play or pause (Space)", true, px(52)))
        transport.play(!transport.playing());
    ImGui::SameLine();
    if (icon_button(Icon::rewind, "Back to the start (Home)"))
        transport.seek({});
    ImGui::SameLine();
    toggle("Loop", session.looping, "Repeat the marked stretch, or the whole piece (L)");
    ImGui::SameLine();
    toggle("Record motion", session.recording_motion, "While playing, keep each drag of a source as its path",
           0, colour::warning);
    ImGui::SameLine(0, px(16));
    label(clock_text(transport.position().value), colour::ink, Face::strong);
    if (!session.scene().is_live()) {
        ImGui::SameLine(0, px(60) - ImGui::GetItemRectSize().x);
        label("of " + clock_text(session.scene().duration().value), colour::quiet);
        ImGui::SameLine(0, px(84) - ImGui::GetItemRectSize().x);
        duration_control(session);
        if (session.loop_region) {
            ImGui::SameLine(0, px(16));
            region_controls(session, *session.loop_region);
        }
    }
    ImGui::SameLine(right_edge() - px(300));
    segmented({"Waveform", "Spectrogram", "Notes"}, view_,
              "The colours show which source has what. Notes are those of the selected source.", px(300));
}

void TimelineView::refresh(Session& session) {
    const Scene& scene = session.scene();
    std::vector<TimelineLayer> layers;
    for (const Source& pictured : session.piece().pictured())
        if (const auto overview = session.pictures.overview_of(pictured)) {
            const Source* source = scene.find(pictured.id);
            if (source == nullptr)
                layers.push_back({overview, colour::faint, 1});
            else
                layers.push_back({overview, source_colour(source - scene.sources.data()),
                                  scene.audible(*source) ? amplitude(source->gain) : 0});
        }
    if (layers == layers_ && view_ == pictured_view_)
        return;
    layers_ = layers;
    pictured_view_ = view_;
    picture_.upload(view_ == waveform ? waveform_picture(layers) : spectrogram_picture(layers),
                    Overview::columns);
}

} // namespace acousma
