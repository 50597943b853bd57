#pragma once

#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/export_dialog.hpp"
#include "app/ui/views/file_commands.hpp"

namespace acousma {

/// Shows whichever dialog is due, one at a time.
class Dialogs {
public:
    Dialogs(Session& session, FileCommands& files)
        : session_(&session), files_(&files),
          export_(session.workspace, session.shelf, session.settings.exporting) {}

    void show_export() { export_.open(session_->setup.playback()); }
    void show_models() noexcept { choosing_model_ = true; }
    void show_preferences() noexcept { setting_preferences_ = true; }
    void show_help() noexcept { helping_ = true; }

    /// Whether the user is saving or exporting the open project, which must then stay.
    bool is_about_the_project() { return export_.is_open() || files_->dialog().asks_to_save(); }

    /// A key that was pressed while one was open.
    void press(Command key) noexcept { key_ = key; }

    /// Call once a frame.
    void draw();

private:
    std::optional<std::size_t> ask(std::initializer_list<Answer> answers);
    void unsaved_dialog();
    void conflict_dialog();
    void recovery_dialog();
    void missing_dialog();
    void folder_dialog();
    void channels_dialog(const Source& source);
    void error_dialog();
    void help_dialog();

    Session* session_;
    FileCommands* files_;
    ExportDialog export_;
    std::optional<Command> key_;
    bool choosing_model_ = false;
    bool setting_preferences_ = false;
    bool helping_ = false;
};

} // namespace acousma
