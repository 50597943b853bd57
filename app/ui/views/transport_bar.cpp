#include "app/ui/views/panels.hpp"

#include "analysis/repair/repair.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/practising.hpp"
#include "app/scene/scene_operations.hpp"
#include "app/scene/separation_operations.hpp"
#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

namespace acousma {

void play_button(Transport& transport) {
    const DisabledBy disabled(unless(!transport.is_led(), "It follows JACK's transport"));
    if (icon_button(transport.playing() ? Icon::pause : Icon::play, "Play or pause (Space)", true, px(52)))
        transport.play(!transport.playing());
}

void rewind_button(Transport& transport) {
    if (icon_button(Icon::rewind, "Back to the start (Home)"))
        transport.seek({});
}

void loop_switch(SceneEditor& editor) {
    toggle("Loop", editor.view().looping, "Repeat the marked stretch, or the whole piece (L)");
}

void record_switch(Transport& transport) {
    toggle("Record", transport.recording,
           "While playing, keep all that is heard: each move by the pointer, OSC, MIDI or a snapshot, and "
           "the inputs",
           0, colour::warning);
}

/// It keeps one width, so that what follows it stands still.
void clock_display(const SceneEditor& editor, const Transport& transport) {
    const ImVec2 left = ImGui::GetCursorScreenPos() + ImVec2(px(8), ImGui::GetFrameHeight() / 2);
    paint_text(left, {0, 0.5F}, clock_text(transport.position().value), colour::ink, Face::strong);
    if (!editor.scene().is_live())
        paint_text(left + ImVec2(px(60), 0), {0, 0.5F}, "of " + clock_text(editor.scene().duration().value),
                   colour::quiet, Face::text);
    ImGui::Dummy({px(144), ImGui::GetFrameHeight()});
    map_item("clock", fmt::format("{}", transport.position().value));
}

void speed_slider(SceneEditor& editor) {
    const DisabledBy disabled(unless(!editor.scene().is_live(), "A live input comes at its own speed"));
    ImGui::SetNextItemWidth(px(110));
    if (double percent = 100 / editor.scene().stretch;
        slider("##speed", percent, {25, 200, 100}, "Speed %.0f%%",
               "Slower or faster, at the same pitch (- and =)"))
        editor.apply(set_stretch, 100 / percent);
}

void key_slider(SceneEditor& editor) {
    ImGui::SetNextItemWidth(px(110));
    if (double pitch = editor.scene().pitch;
        slider("##transpose", pitch, {-12, 12, 0}, pitch == std::round(pitch) ? "Key %+.0f" : "Key %+.2f",
               "Transpose all but the percussion, in semitones (, and .)"))
        editor.apply(set_key, pitch);
}

void marking_controls(SceneEditor& editor, Seconds playhead, bool composing) {
    if (editor.scene().is_live())
        return;
    if (composing ? button("Marker", "Put a named marker at the playhead (B)")
                  : button("Section", "Begin a named section at the nearest bar line (B)"))
        editor.apply(add_marker, composing ? playhead : snapped(playhead, editor.scene().music().grid));
    if (!editor.view().marked)
        return;
    TimeRange& marked = *editor.view().marked;
    ImGui::SameLine(0, px(16));
    ImGui::SetNextItemWidth(px(72));
    number_field("##from", marked.start.value, {0, marked.end.value - 0.01, 0}, 0.001F, "%.3f s",
                 "Where the marked stretch begins");
    ImGui::SameLine(0, px(3));
    ImGui::SetNextItemWidth(px(72));
    const double end = std::max(editor.scene().duration().value, marked.start.value + 0.01);
    number_field("##to", marked.end.value, {marked.start.value + 0.01, end, end}, 0.001F, "%.3f s",
                 "Where it ends");
    if (!composing)
        return;
    ImGui::SameLine(0, px(3));
    const Source* source = editor.selected();
    if (button("Repair",
               fmt::format("Fill the marked stretch of {} from both sides",
                           source != nullptr ? shown_name(*source, editor.scene()) : "every source"),
               unless(marked.length() <= longest_gap, "At most 5 s can be repaired")))
        editor.apply(repair_gap, source != nullptr ? std::optional(source->id) : std::nullopt, marked);
}

} // namespace acousma
