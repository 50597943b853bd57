#include "app/ui/views/control_gesture.hpp"

#include "app/scene/automation_operations.hpp"
#include "app/ui/shell/widgets.hpp"

namespace acousma {

void move_control(SceneEditor& editor, Seconds playhead, const Source& source, Automated what, double to) {
    if (const double change = to - control_at(source, what, playhead); change != 0)
        editor.apply(change_control, editor.selection.along_with(source.id), what, change);
}

void automated_slider(const char* id, SceneEditor& editor, const Transport& transport, const Source& source,
                      Automated what) {
    const Control& control = control_of(what);
    const double times = control.shown_times;
    double shown = control_at(source, what, transport.position()) * times;
    const bool changed = slider(
        id, shown, {control.usual.lowest * times, control.usual.highest * times, control.neutral * times},
        control.format, control.help);
    if (changed)
        move_control(editor, transport.position(), source, what, shown / times);
}

} // namespace acousma
