#include "app/ui/views/panels.hpp"

#include "analysis/repair/repair.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/ruler.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

void duration_control(Session& session) {
    double& stretch = session.scene().stretch;
    const double before = stretch;
    ImGui::SetNextItemWidth(px(110));
    if (!slider("##stretch", stretch, {0.5, 2, 1, true}, "Length %.2f×",
                "Stretch the whole piece, at the same pitch"))
        return;
    session.transport.seek(session.transport.position() * (stretch / before));
    if (std::optional<Loop>& loop = session.loop_region)
        loop = Loop{loop->start * (stretch / before), loop->end * (stretch / before)};
}

void region_controls(Session& session, Loop& region) {
    ImGui::SetNextItemWidth(px(72));
    number_field("##from", region.start.value, {0, region.end.value - 0.01, 0}, 0.001F, "%.3f s",
                 "Where the marked stretch begins");
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(px(72));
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

void transpose_control(Scene& scene) {
    ImGui::SetNextItemWidth(px(110));
    slider("##transpose", scene.pitch, {-12, 12, 0},
           scene.pitch == std::round(scene.pitch) ? "Key %+.0f" : "Key %+.2f",
           "Transpose all but the percussion, in semitones");
}

} // namespace

void transport_bar(Session& session) {
    Transport& transport = session.transport;
    if (icon_button(transport.playing() ? Icon::pause : Icon::play, "Play or pause (Space)", true, px(52)))
        transport.play(!transport.playing());
    ImGui::SameLine();
    if (icon_button(Icon::rewind, "Back to the start (Home)"))
        transport.seek({});
    ImGui::SameLine();
    toggle("Loop", session.looping, "Repeat the marked stretch, or the whole piece (L)");
    ImGui::SameLine();
    toggle(
        "Record", session.recording_motion,
        "While playing, keep each drag of a source as its path, and each move of a fader as its gain curve",
        0, colour::warning);
    ImGui::SameLine(0, px(16));
    label(clock_text(transport.position().value), colour::ink, Face::strong);
    if (!session.scene().is_live()) {
        ImGui::SameLine(0, px(60) - ImGui::GetItemRectSize().x);
        label("of " + clock_text(session.scene().duration().value), colour::quiet);
        ImGui::SameLine(0, px(84) - ImGui::GetItemRectSize().x);
        duration_control(session);
        ImGui::SameLine();
        transpose_control(session.scene());
        ImGui::SameLine();
        if (button("Marker", "Put a named marker at the playhead (B)"))
            add_marker(session);
        if (session.loop_region) {
            ImGui::SameLine(0, px(16));
            region_controls(session, *session.loop_region);
        }
    }
}

} // namespace acousma
