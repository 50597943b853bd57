#pragma once

#include "app/ui/views/commands.hpp"
#include "app/ui/views/partials_view.hpp"
#include "app/ui/views/stage_view.hpp"
#include "app/ui/views/timeline_view.hpp"

namespace acousma {

/// Lays the window out: menus and choosers on top, the stage beside a panel, and the timeline below. It hands
/// each view its parts of the session.
class MainView {
public:
    MainView(Session& session, Commands& commands, FileCommands& files, Dialogs& dialogs);

    void draw();

private:
    enum Tab { sources, speakers, calibrate, setup };

    void choosers();
    void body(ImVec2 corner, ImVec2 size);
    void draw_stage();
    void side_panel();

    Session* session_;
    Commands* commands_;
    FileCommands* files_;
    Dialogs* dialogs_;
    StageView stage_;
    PartialsView partials_;
    TimelineView timeline_;
    int tab_ = sources;
};

} // namespace acousma
