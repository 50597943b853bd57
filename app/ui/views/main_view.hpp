#pragma once

#include "app/ui/views/actions.hpp"
#include "app/ui/views/partials_view.hpp"
#include "app/ui/views/stage_view.hpp"
#include "app/ui/views/timeline_view.hpp"

namespace acousma {

/// The whole window: menus and choosers on top, the stage beside a panel, and the timeline below.
class MainView {
public:
    MainView(Session& session, Actions& actions) : session_(&session), actions_(&actions) {
        actions.on_composing = [this] { timeline_.show_lanes(); };
    }

    void draw();

private:
    enum Tab { sources, speakers, calibrate, setup };

    void menus();
    void file_menu();
    void choosers();
    void body(ImVec2 corner, ImVec2 size);
    void side_panel();
    void item(const char* text, const char* keys, Command command, bool enabled = true);

    Session* session_;
    Actions* actions_;
    StageView stage_;
    PartialsView partials_;
    TimelineView timeline_;
    int tab_ = sources;
};

} // namespace acousma
