#include "app/ui/views/lane_popups.hpp"

#include "app/scene/automation_operations.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/key_edits.hpp"

namespace acousma {
namespace {

/// A row with a number to type. Returns true when one has been entered.
bool typed_row(const char* caption, double& value, const char* format, bool takes_keyboard = false) {
    row(caption, 104);
    if (takes_keyboard && ImGui::IsWindowAppearing())
        ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(px(96));
    return typed_number(caption, value, format);
}

void region_fields(SceneEditor& editor, RegionRef ref, const Region& region) {
    if (Seconds start = region.start; typed_row("Start, s", start.value, "%.3f"))
        editor.apply(move_regions, std::array{ref}, start - region.start);
    if (Seconds length = region.duration(); typed_row("Length, s", length.value, "%.3f"))
        editor.apply(trim_end, ref, region.start + length);
    if (Seconds fade = region.fade_in; typed_row("Fade in, s", fade.value, "%.3f"))
        editor.apply(set_fade_in, ref, fade);
    if (Seconds fade = region.fade_out; typed_row("Fade out, s", fade.value, "%.3f"))
        editor.apply(set_fade_out, ref, fade);
}

} // namespace

void curve_point_fields(SceneEditor& editor, SourceId id, Automated what, std::size_t index) {
    constexpr std::array captions{"Gain, dB", "Spread, %", "Width, °"};
    const Source* source = editor.scene().find(id);
    if (source == nullptr || index >= source->automation.points(what).size())
        return ImGui::CloseCurrentPopup();
    CurvePoint point = source->automation.points(what)[index];
    double shown = point.value * control_of(what).shown_times;
    bool typed = typed_row(captions.at(static_cast<std::size_t>(what)), shown, "%.1f", true);
    typed |= typed_row("Time, s", point.time.value, "%.3f");
    if (typed)
        editor.apply(move_curve_point, id, what, index,
                     CurvePoint{point.time, shown / control_of(what).shown_times});
}

void keyframe_fields(SceneEditor& editor, SourceId id, std::size_t index) {
    const Source* source = editor.scene().find(id);
    if (source == nullptr || index >= source->automation.path->size())
        return ImGui::CloseCurrentPopup();
    Keyframe key = (*source->automation.path)[index];
    bool typed = typed_row("Azimuth, °", key.position.azimuth.value, "%.1f", true);
    typed |= typed_row("Elevation, °", key.position.elevation.value, "%.1f");
    typed |= typed_row("Distance, m", key.position.distance.value, "%.2f");
    typed |= typed_row("Time, s", key.time.value, "%.3f");
    if (typed)
        editor.apply(move_keyframe, id, index, key);
}

void region_menu(SceneEditor& editor, RegionRef ref, Seconds playhead, Automated& curve) {
    if (int chosen = static_cast<int>(curve);
        segmented({"Gain", "Spread", "Width"}, chosen, "The curve that the lanes edit")) {
        curve = static_cast<Automated>(chosen);
        ImGui::CloseCurrentPopup();
    }
    const auto item = [&](const char* text, const char* keys, Command command, const Obstacle& obstacle = {},
                          bool ticked = false) {
        if (menu_item(text, keys, ticked, obstacle))
            edit_regions(editor, playhead, command);
    };
    const Region* region = find_region(editor.scene(), ref);
    item("Paste at the playhead", "Ctrl+V", Command::paste,
         unless(!editor.clipboard.empty(), "Nothing has been copied"));
    if (region == nullptr)
        return;
    item("Cut", "Ctrl+X", Command::cut);
    item("Copy", "Ctrl+C", Command::copy);
    item("Duplicate", "Ctrl+D", Command::duplicate);
    item("Split at the playhead", "Ctrl+T", Command::split,
         unless(region->range().contains(playhead), "The playhead is not in this region"));
    item("Loop", "Ctrl+L", Command::loop_region, {}, region->loop.has_value());
    tip("Repeat what it has. Then drag its end for as many passes as you like.");
    item("Remove", "Delete", Command::remove);
    ImGui::Separator();
    region_fields(editor, ref, *region);
}

} // namespace acousma
