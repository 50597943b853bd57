#pragma once

#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/export_dialog.hpp"

namespace acousma {

/// What menus, keys and dropped files do, with the dialogs that they need on the way.
class Actions {
public:
    explicit Actions(Session& session) : session_(&session) {}

    std::function<void()> on_composing = [] {}; ///< when an empty scene has been started

    void perform(Command command);

    /// The same from a key, unless it was meant for a dialog or a text field.
    void press(Command command);

    /// One file or folder is opened, unless a piece is being composed; several are added as sources.
    void drop(const std::vector<std::filesystem::path>& files);
    void open(const std::filesystem::path& file);

    void show_models() noexcept { choosing_model_ = true; }

    FileDialog& file_dialog() noexcept { return file_dialog_; }

    /// Call once a frame.
    void draw_dialogs();

    /// True once the user has quit and all writing is done.
    bool finished() const { return quitting_ && !session_->workspace.writes.busy(); }

private:
    void ask_for_folder_of_sources();
    void save(bool ask_name, const std::function<void()>& then = {});
    void add_sources(const std::vector<std::filesystem::path>& files);
    std::optional<std::size_t> ask(std::initializer_list<Answer> answers);
    void unsaved_dialog();
    void partials_dialog();
    void conflict_dialog();
    void recovery_dialog();
    void missing_dialog();
    void error_dialog();
    void help_dialog();

    Session* session_;
    FileDialog file_dialog_;
    ExportDialog export_dialog_;
    std::optional<Command> dialog_key_;
    bool choosing_model_ = false;
    bool helping_ = false;
    bool walking_ = false; // the arrow keys go from control to control
    bool quitting_ = false;
};

} // namespace acousma
