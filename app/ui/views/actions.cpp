#include "app/ui/views/actions.hpp"

#include "app/formats/scene_file.hpp"
#include "app/scene/entities.hpp"
#include "app/tasks/stems_in.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/exports.hpp"
#include "app/ui/views/key_edits.hpp"
#include "app/ui/views/models_dialog.hpp"
#include "app/ui/views/ruler.hpp"

#include <utility>

namespace acousma {
namespace fs = std::filesystem;
namespace {

using Purpose = FileDialog::Purpose;

std::vector<std::string> openable_extensions() {
    std::vector<std::string> known = sound_extensions();
    known.insert(known.end(), {".json", ".sdif", ".txt", ".partials"});
    return known;
}

bool is_among(const fs::path& file, const std::vector<std::string>& extensions) {
    return std::ranges::count(extensions, extension_of(file)) > 0;
}

void select_neighbour(Session& session, std::ptrdiff_t step) {
    const std::vector<Source>& sources = session.scene().sources;
    if (sources.empty())
        return;
    const auto count = std::ssize(sources);
    const auto at = std::ranges::find(sources, session.selection.last(), &Source::id) - sources.begin();
    session.selection.only(sources[at == count ? 0 : (at + step + count) % count].id);
}

} // namespace

void Actions::perform(Command command) {
    Session& session = *session_;
    Transport& transport = session.transport;
    constexpr Seconds skip{5};
    if (session.desk.study && edit_partials(session, command))
        return session.desk.audition();
    if (command >= Command::recall_first)
        return use_snapshot(session, command);
    switch (command) {
    case Command::new_scene:
        return session.workspace.replace({}, "", [this] { on_composing(); });
    case Command::marker:
        return add_marker(session);
    case Command::select_all:
        session.selection.only(0);
        for (const Source& source : session.scene().sources)
            session.selection.pick(source.id, true);
        return;
    case Command::open:
        return file_dialog_.ask({"Open a recording or a scene", Purpose::open, openable_extensions(),
                                 [this](const auto& file) { open(file); }});
    case Command::add_folder:
        return ask_for_folder_of_sources();
    case Command::add_source:
        return file_dialog_.ask({"Add a source", Purpose::open, sound_extensions(),
                                 [this](const auto& file) { add_sources({file}); }});
    case Command::export_mix:
        return export_dialog_.open(session);
    case Command::save:
        return save(false);
    case Command::save_as:
        return save(true);
    case Command::quit:
        return session.workspace.before_quitting([this] { quitting_ = true; });
    case Command::undo:
        session.remote.stop_gliding();
        return session.piece().document().undo();
    case Command::redo:
        return session.piece().document().redo();
    case Command::play:
        return transport.play(!transport.playing());
    case Command::rewind:
        return transport.seek({});
    case Command::skip_back:
        return transport.seek(std::max(transport.position() - skip, Seconds{0}));
    case Command::skip_on:
        return transport.seek(std::min(transport.position() + skip, session.scene().duration()));
    case Command::previous_source:
        return select_neighbour(session, -1);
    case Command::next_source:
        return select_neighbour(session, 1);
    case Command::loop:
        session.looping = !session.looping;
        return;
    case Command::original:
        session.hearing_original = !session.hearing_original;
        return;
    case Command::karaoke:
        if (session.piece().can_karaoke())
            session.piece().set_karaoke(!session.piece().karaoke());
        return;
    case Command::help:
        helping_ = true;
        return;
    case Command::escape:
        session.identified.reset();
        session.remote.learning.reset();
        return session.desk.close();
    case Command::walk_controls:
        walking_ = !walking_;
        return session.messages.note(walking_ ? "The arrow keys now go from control to control, Space "
                                                "presses, and Alt reaches the menus. F6 ends this."
                                              : "The arrow keys move the selected source again");
    default:
        return edit_selected(session, command);
    }
}

void Actions::press(Command command) {
    if (session_->calibrator.measuring() && (command == Command::escape || command == Command::play))
        return session_->calibrator.stop(); // whatever else has the keyboard
    const bool needs_control_key = command <= Command::redo;
    const bool walks = walking_ && !needs_control_key && command != Command::walk_controls;
    if (ImGui::IsPopupOpen(nullptr, ImGuiPopupFlags_AnyPopup))
        dialog_key_ = command;
    else if (!walks && (!ImGui::GetIO().WantTextInput || command < Command::undo))
        perform(command);
}

void Actions::drop(const std::vector<fs::path>& files) {
    const std::vector<Source>& sources = session_->scene().sources;
    const bool composing =
        session_->piece().file.empty() || (sources.size() > 1 && origins_of(session_->scene()).empty());
    std::error_code ignored;
    const bool is_sound =
        fs::is_directory(files.front(), ignored) || is_among(files.front(), sound_extensions());
    if (files.size() == 1 && !(composing && is_sound))
        open(files.front());
    else
        add_sources(files);
}

void Actions::open(const fs::path& file) {
    if (is_among(file, {".sdif", ".txt", ".partials"}))
        session_->desk.open(file);
    else
        session_->workspace.open(file);
}

void Actions::ask_for_folder_of_sources() {
    file_dialog_.ask({"Add every sound in a folder", Purpose::folder, sound_extensions(),
                      [this](const auto& folder) { add_sources({folder}); }});
}

void Actions::add_sources(const std::vector<fs::path>& files) {
    std::vector<fs::path> sounds;
    for (std::error_code ignored; const fs::path& file : files)
        std::ranges::copy(fs::is_directory(file, ignored) ? sound_files_in(file) : std::vector{file},
                          std::back_inserter(sounds));
    if (sounds.empty())
        return session_->messages.fail("There are no sound files there");
    session_->workspace.add_sources(sounds, [this](SourceId id) { session_->selection.only(id); });
}

void Actions::save(bool ask_name, const std::function<void()>& then) {
    const auto write = [this, then](const fs::path& file) { // the dialog has asked before replacing it
        session_->workspace.save(file, then, Workspace::Overwrite::always);
    };
    if (!ask_name && is_scene_file(session_->piece().file))
        session_->workspace.save(session_->piece().file, then);
    else
        file_dialog_.ask(
            {"Save the scene", Purpose::save, {".json"}, write, suggested_name(*session_, ".json")});
}

void Actions::draw_dialogs() {
    ImGuiConfigFlags& flags = ImGui::GetIO().ConfigFlags;
    const bool navigates = walking_ || ImGui::IsPopupOpen(nullptr, ImGuiPopupFlags_AnyPopup);
    flags =
        navigates ? flags | ImGuiConfigFlags_NavEnableKeyboard : flags & ~ImGuiConfigFlags_NavEnableKeyboard;
    if (file_dialog_.is_open()) {
        if (dialog_key_ == Command::escape)
            file_dialog_.cancel();
        file_dialog_.draw();
    } else if (!session_->messages.errors.empty()) {
        quitting_ = false; // what failed may have been the save
        error_dialog();
    } else if (session_->workspace.safety.offered) {
        recovery_dialog();
    } else if (session_->workspace.incomplete) {
        missing_dialog();
    } else if (session_->desk.question) {
        partials_dialog();
    } else if (session_->workspace.conflict) {
        conflict_dialog();
    } else if (session_->workspace.question) {
        unsaved_dialog();
    } else if (export_dialog_.is_open()) {
        export_dialog_.draw(*session_, file_dialog_, dialog_key_);
    } else if (choosing_model_) {
        choosing_model_ = models_dialog(*session_, file_dialog_, dialog_key_ == Command::escape);
    } else if (helping_) {
        help_dialog();
    }
    dialog_key_.reset();
}

/// Ends the dialog, and closes it if one of the answers has been given.
std::optional<std::size_t> Actions::ask(std::initializer_list<Answer> answers) {
    const auto answer = answer_among(answers, dialog_key_ == Command::accept, dialog_key_ == Command::escape);
    if (answer)
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    return answer;
}

void Actions::unsaved_dialog() {
    if (!begin_dialog("Save your changes?", {420, 0}))
        return;
    const auto [scene, layout, calibration] = session_->piece().document().unsaved();
    for (const auto& [changed, text] :
         {std::pair{scene, "The scene has changed since it was opened or saved."},
          std::pair{layout, "The layout has changed. It stays in the list of layouts either way."},
          std::pair{calibration, "The calibration has not been saved."}})
        if (changed)
            paragraph(text);
    const auto answer = ask({{"Save"}, {"Discard"}, {"Cancel"}});
    const auto question = answer ? std::exchange(session_->workspace.question, std::nullopt) : std::nullopt;
    if (answer == 0 && question)
        save(false, question->after_saving);
    else if (answer == 1 && question)
        question->discard();
}

void Actions::partials_dialog() {
    if (!begin_dialog("Keep your edits of the partials?", {420, 0}))
        return;
    paragraph("They are not in the scene until they are put back.");
    const auto answer = ask({{"Put back"}, {"Discard"}, {"Cancel"}});
    if (!answer)
        return;
    const std::function<void()> go_on = std::exchange(session_->desk.question, nullptr);
    if (answer == 0 && session_->desk.study) {
        session_->desk.put_back(session_->workspace, go_on);
    } else if (answer != 2) {
        session_->desk.end();
        go_on();
    }
}

void Actions::conflict_dialog() {
    if (!begin_dialog("The scene's file has changed", {460, 0}))
        return;
    const Workspace::Conflict conflict = *session_->workspace.conflict;
    paragraph("Something else has changed " + conflict.file.filename().string() +
              " since it was opened or saved here.");
    const auto answer = ask({{"Save as…"}, {"Replace", "Those other changes are then lost"}, {"Cancel"}});
    if (answer)
        session_->workspace.conflict.reset();
    if (answer == 0)
        save(true, conflict.then);
    else if (answer == 1)
        session_->workspace.save(conflict.file, conflict.then, Workspace::Overwrite::always);
}

void Actions::recovery_dialog() {
    if (!begin_dialog("Recover your work?", {460, 0}))
        return;
    paragraph("Acousma ended with work that was not saved. A copy of it was kept.");
    const auto answer =
        ask({{"Recover", "Open the copy"}, {"Discard", "Delete the copy"}, {"Later", "Ask again next time"}});
    if (answer == 0)
        session_->workspace.recover();
    else if (answer == 1)
        session_->workspace.safety.offered->discard();
    if (answer)
        session_->workspace.safety.offered.reset();
}

void Actions::missing_dialog() {
    if (!begin_dialog("A sound is missing", {520, 0}))
        return;
    const Workspace::Incomplete asked = *session_->workspace.incomplete;
    paragraph(asked.scene.filename().string() + " plays " + asked.missing.string() + ", which is not there.",
              colour::ink);
    const auto answer = ask(
        {{"Locate…", "Say where it is now. Others that are missing are looked for beside it."}, {"Cancel"}});
    if (answer)
        session_->workspace.incomplete.reset();
    const auto open_again = [this, asked](const fs::path& file) {
        Relocations found = asked.found;
        found[asked.missing] = file;
        session_->workspace.open(asked.scene, found);
    };
    if (answer == 0)
        file_dialog_.ask({"Locate the sound", Purpose::open, sound_extensions(), open_again,
                          asked.missing.filename().string()});
}

void Actions::error_dialog() {
    if (!begin_dialog("That did not work", {520, 0}))
        return;
    paragraph(session_->messages.errors.front(), colour::ink);
    if (ask({{"OK"}}))
        session_->messages.errors.pop_front();
}

void Actions::help_dialog() {
    constexpr auto keys = std::to_array<std::pair<const char*, const char*>>({
        {"Space", "Play or pause"},
        {"Home, Shift+Left, Shift+Right", "To the start; 5 seconds back or on"},
        {"L", "Loop"},
        {"O", "Original or remix"},
        {"K", "Karaoke"},
        {"B", "A marker at the playhead"},
        {"1 to 9, Ctrl+1 to Ctrl+9", "Recall a snapshot; store it"},
        {"Ctrl+A, Ctrl+click", "Select all sources, or several"},
        {"Page Up, Page Down", "Select a source"},
        {"Arrow keys", "Move it"},
        {"Shift+Up, Shift+Down", "Louder, quieter"},
        {"M, S, R, Delete", "Mute, solo, back to origin, remove"},
        {"P", "Show its partials"},
        {"F6", "Reach every control with the arrow keys"},
    });
    if (!begin_dialog("Keys", {560, 0}))
        return;
    for (const auto& [key, meaning] : keys) {
        label(key);
        ImGui::SameLine(px(250));
        label(meaning, colour::quiet);
    }
    if (ask({{"Close"}}))
        helping_ = false;
}

} // namespace acousma
