#include "app/ui/views/control_gesture.hpp"

#include "app/scene/automation_operations.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {

void move_control(SceneEditor& editor, const Transport& transport, const Source& source, Automated what,
                  double to, bool holds) {
    constexpr Seconds between_points{0.03};
    static int last_frame = 0; // there is one pointer, and so one gesture at a time
    static Seconds written;    // the time of its last point
    const Seconds now = transport.position();
    const bool records = transport.records() && holds;
    if (std::exchange(last_frame, ImGui::GetFrameCount()) + 1 < ImGui::GetFrameCount() || now < written ||
        !records)
        written = now;
    const double change = to - control_at(source, what, now);
    if (records && now - written > between_points)
        editor.apply(record_change, editor.selection.along_with(source.id), what,
                     TimeRange{std::exchange(written, now), now}, change);
    else if (!records && change != 0)
        editor.apply(change_control, editor.selection.along_with(source.id), what, change);
}

void automated_slider(const char* id, SceneEditor& editor, const Transport& transport, const Source& source,
                      Automated what) {
    const Control& control = control_of(what);
    const double times = control.shown_times;
    const double before = control_at(source, what, transport.position());
    double shown = before * times;
    const bool changed = slider(
        id, shown, {control.usual.lowest * times, control.usual.highest * times, control.neutral * times},
        control.format, control.help);
    if (changed || ImGui::IsItemActive())
        move_control(editor, transport, source, what, changed ? shown / times : before,
                     ImGui::IsItemActive());
}

} // namespace acousma
