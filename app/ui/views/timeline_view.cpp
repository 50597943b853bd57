#include "app/ui/views/timeline_view.hpp"

#include "app/ui/shell/widgets.hpp"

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

} // namespace

void TimelineView::draw(Session& session) {
    buttons(session);
    const TimeAxis axis{ImGui::GetCursorScreenPos(), ImGui::GetContentRegionAvail(),
                        session.scene().duration()};
    ImGui::GetWindowDrawList()->AddRectFilled(axis.corner, axis.corner + axis.size, colour::night, px(6));
    if (axis.duration <= Seconds{0} || axis.size.y < 1)
        return;
    ImGui::InvisibleButton("timeline", axis.size);
    tip("Click to go there; drag to mark a loop");
    refresh(session);
    picture_.draw(axis.corner, axis.corner + axis.size);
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
    }
    ImGui::SameLine(ImGui::GetContentRegionMax().x - px(210));
    segmented({"Waveform", "Spectrogram"}, view_, "Either way, the colours show which source has what",
              px(210));
}

void TimelineView::refresh(Session& session) {
    const Scene& scene = session.scene();
    std::vector<TimelineLayer> layers;
    for (std::size_t s = 0; s < scene.sources.size(); ++s)
        if (const auto overview = session.overview_of(scene.sources[s]))
            layers.push_back({overview, source_colour(s),
                              scene.audible(scene.sources[s]) ? amplitude(scene.sources[s].gain) : 0});
    if (layers == layers_ && view_ == pictured_view_)
        return;
    layers_ = layers;
    pictured_view_ = view_;
    picture_.upload(view_ == 0 ? waveform_picture(layers) : spectrogram_picture(layers), Overview::columns);
}

} // namespace acousma
