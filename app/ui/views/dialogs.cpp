#include "app/ui/views/dialogs.hpp"

#include "app/tasks/sound_files.hpp"
#include "app/ui/views/models_dialog.hpp"
#include "app/ui/views/panels.hpp"
#include "app/ui/views/routing_controls.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace fs = std::filesystem;

namespace {

const Source* source_in_question(const Scene& scene) {
    const auto found = std::ranges::find_if(
        scene.sources, [](const Source& source) { return source.format && (*source.format)->guessed; });
    return found != scene.sources.end() ? &*found : nullptr;
}

} // namespace

void Dialogs::draw() {
    if (files_->dialog().is_open()) {
        if (key_ == Command::escape)
            files_->dialog().cancel();
        files_->dialog().draw();
    } else if (!session_->messages.errors.empty()) {
        files_->stay(); // what failed may have been the save
        error_dialog();
    } else if (session_->workspace.safety.offered) {
        recovery_dialog();
    } else if (session_->workspace.incomplete) {
        missing_dialog();

    } else if (session_->workspace.writer.conflict) {
        conflict_dialog();
    } else if (session_->workspace.question) {
        unsaved_dialog();
    } else if (session_->player.question) {
        folder_dialog();
    } else if (const Source* source = source_in_question(session_->workspace.project().scene())) {
        channels_dialog(*source);
    } else if (export_.is_open()) {
        export_.draw(files_->dialog(), key_);
    } else if (choosing_model_) {
        choosing_model_ =
            models_dialog(session_->models, session_->messages, files_->dialog(), key_ == Command::escape);
    } else if (setting_preferences_) {
        setting_preferences_ = preferences_dialog(session_->settings, session_->setup, files_->dialog(),
                                                  key_ == Command::escape);
    } else if (helping_) {
        help_dialog();
    }
    key_.reset();
}

/// Ends the dialog, and closes it if one of the answers has been given.
std::optional<std::size_t> Dialogs::ask(std::initializer_list<Answer> answers) {
    const auto answer = answer_among(answers, key_ == Command::accept, key_ == Command::escape);
    if (answer)
        ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
    return answer;
}

void Dialogs::unsaved_dialog() {
    if (!begin_dialog("Save your changes?", {420, 0}))
        return;
    paragraph("The scene has changed since it was opened or saved.");
    const auto answer = ask({{"Save"}, {"Discard"}, {"Cancel"}});
    const auto question = answer ? std::exchange(session_->workspace.question, std::nullopt) : std::nullopt;
    if (answer == 0 && question)
        files_->save(false, question->after_saving);
    else if (answer == 1 && question)
        question->discard();
}

void Dialogs::conflict_dialog() {
    if (!begin_dialog("The scene's file has changed", {460, 0}))
        return;
    const ProjectWriter::Conflict conflict = *session_->workspace.writer.conflict;
    paragraph("Something else has changed " + conflict.file.filename().string() +
              " since it was opened or saved here.");
    const auto answer = ask({{"Save as…"}, {"Replace", "Those other changes are then lost"}, {"Cancel"}});
    if (answer)
        session_->workspace.writer.conflict.reset();
    if (answer == 0)
        files_->save(true, conflict.then);
    else if (answer == 1)
        session_->workspace.writer.save(conflict.file, conflict.then, ProjectWriter::Overwrite::always);
}

void Dialogs::recovery_dialog() {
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

void Dialogs::missing_dialog() {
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
        session_->workspace.open(asked.scene, {found});
    };
    if (answer == 0)
        files_->dialog().ask({"Locate the sound", FileRequest::Purpose::open, sound_extensions(), open_again,
                              asked.missing.filename().string()});
}

void Dialogs::folder_dialog() {
    if (!begin_dialog("An album, or one song's stems?", {480, 0}))
        return;
    const QueuePlayer::Question asked = *session_->player.question;
    paragraph("The tags and the lengths of the sounds in " + asked.folder.string() + " do not tell.");
    const auto answer =
        ask({{"Play them in turn", "As an album"}, {"Play them together", "As stems"}, {"Cancel"}});
    if (answer)
        session_->player.question.reset();
    if (answer && answer != 2)
        asked.answer(answer == 0 ? FolderKind::album : FolderKind::stems);
}

void Dialogs::channels_dialog(const Source& source) {
    if (!begin_dialog("What are its channels?", {480, 0}))
        return;
    paragraph(fmt::format(R"("{}" has {} channels, and does not say where they belong.)", source.name,
                          source.channels()));
    const std::vector<ChannelFormat> formats = formats_in_hall(source.channels(), session_->hall.layout());
    std::optional<ChannelFormat> chosen;
    for (const ChannelFormat& format : formats)
        if (button(described(format).c_str(), "You can change it later, under the selected source"))
            chosen = format;
    if (key_ == Command::accept || key_ == Command::escape)
        chosen = formats.front();
    if (chosen) {
        session_->workspace.project().settle_channels(source.id, *chosen);
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
}

void Dialogs::error_dialog() {
    if (!begin_dialog("That did not work", {520, 0}))
        return;
    paragraph(session_->messages.errors.front(), colour::ink);
    if (ask({{"OK"}}))
        session_->messages.errors.pop_front();
}

void Dialogs::help_dialog() {
    constexpr auto keys = std::to_array<std::pair<const char*, const char*>>({
        {"Space", "Play or pause"},
        {"Home, Shift+Left, Shift+Right", "To the start; 5 seconds back or on"},
        {"Ctrl+Left, Ctrl+Right", "The song before; the next"},
        {"F2 to F5", "Listen, Practise, Compose, Hall"},
        {"L, O, K", "Loop; original or remix; karaoke"},
        {"[ and ]", "The loop's start and end, at the playhead"},
        {"- and =", "Slower, faster"},
        {", and .", "A semitone down, up"},
        {"B, N, Shift+N", "A marker here; the next section; the last"},
        {"1 to 9, Ctrl+1 to Ctrl+9", "Recall a snapshot; store it"},
        {"G, Shift+M", "The next cue; mute the whole hall"},
        {"Ctrl+A, Ctrl+click", "Select all sources, or several"},
        {"Page Up, Page Down", "Select a source"},
        {"Arrow keys", "Move it"},
        {"Shift+Up, Shift+Down", "Louder, quieter"},
        {"M, S, R, Delete", "Mute, solo, back to origin, remove"},
        {"Ctrl+X, Ctrl+C, Ctrl+V", "Cut, copy and paste regions"},
        {"Ctrl+T, Ctrl+D, Ctrl+L", "Split at the playhead, duplicate, loop"},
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
