#pragma once

#include "app/ui/shell/texture.hpp"
#include "app/ui/views/file_commands.hpp"

namespace acousma {

/// What is playing, the ways to open something else, and the queue.
class QueuePanel {
public:
    QueuePanel(Session& session, FileCommands& files) : session_(&session), files_(&files) {}

    /// Fills the current window.
    void draw();

private:
    void now_playing();
    void openers();
    void queue_controls();
    void song_row(const Queue::Item& item, std::size_t index);

    Session* session_;
    FileCommands* files_;
    std::shared_ptr<const ColourPicture> uploaded_;
    Texture cover_;
    Id shown_current_ = 0; // the list scrolls to the present song when that changes
    Id dragged_ = 0;
};

/// Lists the programs that are playing, in a menu or a popup. Choosing one routes it through Acousma.
void program_choices(LiveSwitch& live);

} // namespace acousma
