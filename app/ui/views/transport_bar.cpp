#include "app/ui/views/panels.hpp"

#include "analysis/repair/repair.hpp"
#include "app/scene/scene_operations.hpp"
#include "app/scene/separation_operations.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {
namespace {

void marked_controls(SceneEditor& editor, TimeRange& marked) {
    ImGui::SetNextItemWidth(px(72));
    number_field("##from", marked.start.value, {0, marked.end.value - 0.01, 0}, 0.001F, "%.3f s",
                 "Where the marked stretch begins");
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(px(72));
    const double end = std::max(editor.scene().duration().value, marked.start.value + 0.01);
    number_field("##to", marked.end.value, {marked.start.value + 0.01, end, end}, 0.001F, "%.3f s",
                 "Where it ends");
    ImGui::SameLine(0, px(3));
    const Source* source = editor.selected();
    if (button("Repair",
               fmt::format("Fill the marked stretch of {} from both sides, up to 5 s",
                           source != nullptr ? source->name : "every source"),
               marked.length() <= longest_gap))
        editor.apply(repair_gap, source != nullptr ? std::optional(source->id) : std::nullopt, marked);
}

void stretch_and_key(SceneEditor& editor) {
    ImGui::SetNextItemWidth(px(110));
    if (double stretch = editor.scene().stretch;
        slider("##stretch", stretch, {0.5, 2, 1, true}, "Length %.2f×",
               "Stretch the whole piece, at the same pitch"))
        editor.apply(set_stretch, stretch);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(px(110));
    if (double pitch = editor.scene().pitch;
        slider("##transpose", pitch, {-12, 12, 0}, pitch == std::round(pitch) ? "Key %+.0f" : "Key %+.2f",
               "Transpose all but the percussion, in semitones"))
        editor.apply(set_key, pitch);
}

} // namespace

void transport_bar(SceneEditor& editor, Transport& transport) {
    if (icon_button(transport.playing() ? Icon::pause : Icon::play, "Play or pause (Space)", true, px(52)))
        transport.play(!transport.playing());
    ImGui::SameLine();
    if (icon_button(Icon::rewind, "Back to the start (Home)"))
        transport.seek({});
    ImGui::SameLine();
    toggle("Loop", editor.view().looping, "Repeat the marked stretch, or the whole piece (L)");
    ImGui::SameLine();
    toggle(
        "Record", transport.recording,
        "While playing, keep each drag of a source as its path, and each move of a fader as its gain curve",
        0, colour::warning);
    ImGui::SameLine(0, px(16));
    label(clock_text(transport.position().value), colour::ink, Face::strong);
    if (editor.scene().is_live())
        return;
    ImGui::SameLine(0, px(60) - ImGui::GetItemRectSize().x);
    label("of " + clock_text(editor.scene().duration().value), colour::quiet);
    ImGui::SameLine(0, px(84) - ImGui::GetItemRectSize().x);
    stretch_and_key(editor);
    ImGui::SameLine();
    if (button("Marker", "Put a named marker at the playhead (B)"))
        editor.apply(add_marker, transport.position());
    if (std::optional<TimeRange>& marked = editor.view().marked) {
        ImGui::SameLine(0, px(16));
        marked_controls(editor, *marked);
    }
}

} // namespace acousma
