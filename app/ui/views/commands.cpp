#include "app/ui/views/commands.hpp"

#include "app/scene/karaoke.hpp"
#include "app/ui/views/key_edits.hpp"
#include "app/ui/views/practice_keys.hpp"

namespace acousma {

void Commands::press(Command command) {
    if (session_->calibrator.measuring() && (command == Command::escape || command == Command::play))
        return session_->calibrator.stop();                            // whatever else has the keyboard
    if (command == Command::mute_all && !ImGui::GetIO().WantTextInput) // a dialog must not stand in its way
        return perform(command);
    const bool needs_control_key = command <= Command::redo;
    const bool walks = walking_ && !needs_control_key && command != Command::walk_controls;
    if (ImGui::IsPopupOpen(nullptr, ImGuiPopupFlags_AnyPopup))
        dialogs_->press(command);
    else if (!walks && (!ImGui::GetIO().WantTextInput || command < Command::undo))
        perform(command);
    session_->editor.refresh();
    session_->partials.update();
}

void Commands::perform(Command command) {
    Session& session = *session_;
    SceneEditor& editor = session.editor;
    if (perform_on_files(command) || perform_on_transport(command))
        return;
    if (command >= Command::recall_first)
        return use_snapshot(editor, session.remote, session.messages, session.transport.position(), command);
    if (command >= Command::listen_view && command < Command::walk_controls) {
        session.view = static_cast<View>(static_cast<int>(command) - static_cast<int>(Command::listen_view));
        return session.partials.close();
    }
    switch (command) {
    case Command::undo:
        session.remote.stop_gliding();
        return session.workspace.project().document.undo();
    case Command::redo:
        return session.workspace.project().document.redo();
    case Command::karaoke:
        editor.apply(set_karaoke, !karaoke_is_on(editor.scene()));
        return;
    case Command::next_cue:
        return go_to_next_cue(editor.scene(), session.remote, session.messages, session.transport.position());
    case Command::mute_all:
        session.hall.muted = !session.hall.muted;
        return;
    case Command::help:
        return dialogs_->show_help();
    case Command::escape:
        session.hall.stop_noise();
        session.remote.learning.reset();
        return session.partials.close();
    case Command::walk_controls:
        walking_ = !walking_;
        return session.messages.note(walking_ ? "The arrow keys now go from control to control, Space "
                                                "presses, and Alt reaches the menus. F6 ends this."
                                              : "The arrow keys move the selected source again");
    default:
        break;
    }
    if (session.partials.is_open())
        edit_partials(session.partials, command);
    else if (practise_by_key(editor, session.transport, command, session.view == View::practise))
        return;
    else if (command == Command::partials && editor.selected() != nullptr)
        session.partials.open(*editor.selected());
    else if (!edit_regions(editor, session.transport.position(), command))
        edit_sources(editor, command);
    else if (command != Command::remove && command != Command::copy) // the other views do not show regions
        session.view = View::compose;
}

bool Commands::perform_on_files(Command command) {
    if (command == Command::new_scene)
        session_->workspace.replace({}, "", [this] { session_->view = View::compose; });
    else if (command == Command::open)
        files_->ask_to_open();
    else if (command == Command::add_source)
        files_->ask_to_add_source();
    else if (command == Command::add_folder)
        files_->ask_to_add_folder();
    else if (command == Command::save || command == Command::save_as)
        files_->save(command == Command::save_as);
    else if (command == Command::export_mix)
        dialogs_->show_export();
    else if (command == Command::quit)
        files_->quit();
    else
        return false;
    return true;
}

bool Commands::perform_on_transport(Command command) {
    constexpr Seconds skip{5};
    Transport& transport = session_->transport;
    if (command == Command::play)
        transport.play(!transport.playing());
    else if (command == Command::rewind)
        transport.seek({});
    else if (command == Command::skip_back)
        transport.seek(std::max(transport.position() - skip, Seconds{0}));
    else if (command == Command::skip_on)
        transport.seek(std::min(transport.position() + skip, session_->editor.scene().duration()));
    else if (command == Command::previous_song || command == Command::next_song)
        session_->player.skip(command == Command::next_song ? 1 : -1);
    else if (command == Command::loop)
        session_->editor.view().looping = !session_->editor.view().looping;
    else if (command == Command::original)
        transport.hearing_original = !transport.hearing_original;
    else
        return false;
    return true;
}

} // namespace acousma
