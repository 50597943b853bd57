#pragma once

#include "app/ui/views/dialogs.hpp"

namespace acousma {

/// Passes each key and menu item on to whatever it is meant for.
class Commands {
public:
    Commands(Session& session, FileCommands& files, Dialogs& dialogs)
        : session_(&session), files_(&files), dialogs_(&dialogs) {}

    void perform(Command command);

    /// The same from a key, unless it was meant for a dialog or a text field. Call it between frames.
    void press(Command command);

    /// Whether the arrow keys go from control to control.
    bool walking() const noexcept { return walking_; }

private:
    bool perform_on_files(Command command);
    bool perform_on_transport(Command command);

    Session* session_;
    FileCommands* files_;
    Dialogs* dialogs_;
    bool walking_ = false;
};

} // namespace acousma
