#pragma once

#include "app/ui/views/commands.hpp"
#include "app/ui/views/panels.hpp"
#include "app/ui/views/partials_view.hpp"
#include "app/ui/views/queue_panel.hpp"
#include "app/ui/views/stage_view.hpp"
#include "app/ui/views/timeline_view.hpp"

namespace acousma {

/// Lays the window out: menus and choosers on top, a status bar below, and between them one of the four
/// views. It hands each panel its parts of the session.
class MainView {
public:
    MainView(Session& session, Commands& commands, FileCommands& files, Dialogs& dialogs);

    void draw();

private:
    /// A part of the window, from which panes are cut.
    struct Area {
        ImVec2 corner;
        ImVec2 size;

        Area cut_left(float width);
        Area cut_right(float width);
        Area cut_bottom(float height);
    };

    enum HallTab { layout, calibrate, sources, cues, control };

    static void panel(const char* name, const Area& area, const std::function<void()>& draw);
    void top_bar();
    void listen_view(Area area);
    void practise_view(Area area);
    void compose_view(Area area);
    void hall_view(Area area);
    void hall_panel();
    void song_buttons();
    void mix_panel();
    void compose_strips();
    void master(float width);
    void stage_pane(const Area& area, StageExtras extras);
    bool shows(HallTab tab) const { return session_->view == View::hall && hall_tab_ == tab; }

    Session* session_;
    Commands* commands_;
    FileCommands* files_;
    Dialogs* dialogs_;
    QueuePanel queue_;
    StageView stage_;
    PartialsView partials_;
    TimelineView timeline_;
    TimelineMode practise_timeline_ = TimelineMode::notes;
    Id practised_ = 0; // the project that the Practise view has zoomed in on
    int practise_tab_ = 0;
    int compose_tab_ = 0;
    int hall_tab_ = layout;
};

} // namespace acousma
