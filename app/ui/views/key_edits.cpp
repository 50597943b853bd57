#include "app/ui/views/key_edits.hpp"

#include "app/scene/controls.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// `inspected` is as it was before, so that all are muted or brought back together.
void edit_source(Source& source, const Source& inspected, Command command) {
    switch (command) {
    case Command::turn_left:
    case Command::turn_right:
        return source.move_by({{command == Command::turn_left ? 5.0 : -5.0}, {0}, {0}});
    case Command::further:
    case Command::nearer:
        return source.move_by({{0}, {0}, {command == Command::further ? 0.1 : -0.1}});
    case Command::louder:
    case Command::quieter:
        source.gain = {std::clamp(source.gain.value + (command == Command::louder ? 1 : -1),
                                  gain_control().usual.lowest, gain_control().usual.highest)};
        return;
    case Command::mute:
        source.mute = !inspected.mute;
        return;
    case Command::solo:
        source.solo = !inspected.solo;
        return;
    case Command::home:
        return source.go_home();
    default:
        return;
    }
}

} // namespace

void edit_selected(Session& session, Command command) {
    if (session.selected_source() == nullptr || session.desk.study) // there the source is not what is shown
        return;
    const Source inspected = *session.selected_source();
    for (Source* source : session.selection.along_with(inspected, session.scene()))
        edit_source(*source, inspected, command);
    if (command == Command::partials && !inspected.live_slot)
        session.desk.begin(inspected, session.scene().stretch);
    if (command == Command::remove)
        std::erase_if(session.scene().sources, [&](const Source& source) {
            return session.selection.has(source.id) && !source.live_slot;
        });
}

bool edit_partials(Session& session, Command command) {
    PartialsStudy& study = *session.desk.study;
    if (command == Command::remove)
        study.remove();
    else if (command == Command::turn_left || command == Command::turn_right)
        study.shift(command == Command::turn_left ? -PartialsStudy::nudge : PartialsStudy::nudge);
    else if (command == Command::further || command == Command::nearer)
        study.transpose(command == Command::further ? 1 : -1);
    else if (command == Command::undo)
        study.undo();
    else if (command == Command::redo)
        study.redo();
    else if (command == Command::select_all)
        study.selected.assign(study.selected.size(), true);
    else if (command == Command::accept)
        session.desk.put_back(session.workspace);
    else
        return false;
    return true;
}

void use_snapshot(Session& session, Command command) {
    const auto key =
        static_cast<std::size_t>(static_cast<int>(command) - static_cast<int>(Command::recall_first)) % 9 + 1;
    if (command >= Command::store_first) {
        store_snapshot(session.scene(), key);
        session.messages.note(fmt::format("Snapshot {} is stored", key));
    } else if (has_snapshot(session.scene(), key)) {
        session.remote.recall(session.scene(), key, session.transport.position());
    } else {
        session.messages.note(fmt::format("There is no snapshot {0}. Ctrl+{0} stores it.", key));
    }
}

} // namespace acousma
