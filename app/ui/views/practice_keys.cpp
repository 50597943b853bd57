#include "app/ui/views/practice_keys.hpp"

#include "app/scene/practising.hpp"
#include "app/scene/scene_operations.hpp"

namespace acousma {
namespace {

/// The other end stays if it can, and else goes to that end of the scene.
void set_loop_end(ViewState& view, bool first, Seconds time, Seconds duration) {
    constexpr Seconds shortest{0.05};
    TimeRange loop = view.marked.value_or(TimeRange{{}, duration});
    (first ? loop.start : loop.end) = time;
    if (loop.length() < shortest)
        (first ? loop.end : loop.start) = first ? duration : Seconds();
    if (loop.length() < shortest)
        return;
    view.marked = loop;
    view.looping = view.looping || !first;
}

} // namespace

bool practise_by_key(SceneEditor& editor, Transport& transport, Command command, bool to_bars) {
    constexpr double speed_steps = 20; // to full speed
    const Scene& scene = editor.scene();
    const Seconds here = to_bars ? snapped(transport.position(), scene.music().grid) : transport.position();
    const bool transposes = command == Command::key_down || command == Command::key_up;
    if (scene.is_live() && !transposes)
        return false;
    if (transposes) {
        editor.apply(set_key, std::round(scene.pitch) + (command == Command::key_up ? 1 : -1));
    } else if (command == Command::marker) {
        editor.apply(add_marker, here);
    } else if (command == Command::loop_from || command == Command::loop_to) {
        set_loop_end(editor.view(), command == Command::loop_from, here, scene.duration());
    } else if (command == Command::slower || command == Command::faster) {
        editor.apply(set_stretch, speed_steps / (std::round(speed_steps / scene.stretch) +
                                                 (command == Command::faster ? 1 : -1)));
    } else if (command == Command::previous_section || command == Command::next_section) {
        const TimeRange section =
            section_at(scene, transport.position(), command == Command::next_section ? 1 : -1);
        if (editor.view().marked && section.length() > Seconds())
            editor.view().marked = section;
        transport.seek(section.start);
    } else {
        return false;
    }
    return true;
}

} // namespace acousma
