#include "app/ui/views/main_view.hpp"

#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/menus.hpp"
#include "app/ui/views/models_dialog.hpp"
#include "app/ui/views/practice_panel.hpp"

namespace acousma {
namespace {

/// Draws each in turn, along one row.
template <class... Draw>
void in_a_row(const Draw&... draw) {
    bool first = true;
    ((std::exchange(first, false) ? void() : ImGui::SameLine(), draw()), ...);
}

} // namespace

MainView::Area MainView::Area::cut_left(float width) {
    corner.x += width;
    size.x -= width;
    return {corner - ImVec2(width, 0), {width, size.y}};
}

MainView::Area MainView::Area::cut_right(float width) {
    size.x -= width;
    return {corner + ImVec2(size.x, 0), {width, size.y}};
}

MainView::Area MainView::Area::cut_bottom(float height) {
    size.y -= height;
    return {corner + ImVec2(0, size.y), {size.x, height}};
}

MainView::MainView(Session& session, Commands& commands, FileCommands& files, Dialogs& dialogs)
    : session_(&session), commands_(&commands), files_(&files), dialogs_(&dialogs), queue_(session, files),
      stage_(session.editor, session.transport, session.partials), partials_(session.partials),
      timeline_(session.editor, session.transport, session.pictures) {}

void MainView::panel(const char* name, const Area& area, const std::function<void()>& draw) {
    pane(name, area.corner, area.size, {px(12), px(6)}, colour::panel, draw);
}

void MainView::draw() {
    Session& session = *session_;
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize(screen);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, ImVec2(0, 0));
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, ImVec2(px(8), px(11)));
    ImGui::Begin("Acousma", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_MenuBar |
                     ImGuiWindowFlags_NoScrollWithMouse | ImGuiWindowFlags_NoBringToFrontOnFocus);
    const float top = ImGui::GetFrameHeight();
    const bool has_bar = ImGui::BeginMenuBar();
    ImGui::PopStyleVar(3);
    if (has_bar) {
        top_bar();
        ImGui::EndMenuBar();
    }
    Calibrator& calibrator = session.calibrator;
    calibrator.in_view = shows(calibrate);
    calibrator.watch.on = calibrator.watch.on && shows(calibrate) && !session.transport.playing();
    if (!shows(layout))
        session.hall.stop_noise();

    Area body{{0, top}, screen - ImVec2(0, top)};
    const Area status = body.cut_bottom(ImGui::GetFrameHeight() + px(8));
    if (session.partials.is_open())
        pane("partials", body.corner, body.size, {px(12), px(8)}, colour::night, [&] {
            partials_.draw(session.editor.scene(), session.transport.position(), session.workspace,
                           files_->dialog());
        });
    else
        (this->*std::array{&MainView::listen_view, &MainView::practise_view, &MainView::compose_view,
                           &MainView::hall_view}[static_cast<std::size_t>(session.view)])(body);
    pane("status", status.corner, status.size, {px(12), px(3)}, colour::panel, [&] {
        status_bar(session.transport, session.settings, session.jobs, session.workspace.writer.queue,
                   session.messages, [&] { hall_warnings(session.hall, session.settings, session.remote); });
    });
    ImGui::End();
    ImGuiConfigFlags& flags = ImGui::GetIO().ConfigFlags;
    const bool navigates = commands_->walking() || ImGui::IsPopupOpen(nullptr, ImGuiPopupFlags_AnyPopup);
    flags =
        navigates ? flags | ImGuiConfigFlags_NavEnableKeyboard : flags & ~ImGuiConfigFlags_NavEnableKeyboard;
    dialogs_->draw();
}

void MainView::top_bar() {
    menus(*session_, *commands_, *files_, *dialogs_);
    const float width = ImGui::GetWindowWidth();
    const float choosers = std::min(px(400), width - px(560));
    const auto move_to = [](float x) {
        ImGui::SetCursorPos({x, px(7)});
        ImGui::BeginGroup();
        stay_at_cursor();
    };
    move_to(std::min(width / 2 - px(180), width - choosers - px(384)));
    if (int view = static_cast<int>(session_->view);
        segmented({"Listen", "Practise", "Compose", "Hall"}, view, "Four views of the same music (F2 to F5)",
                  px(360)))
        commands_->perform(static_cast<Command>(static_cast<int>(Command::listen_view) + view));
    ImGui::EndGroup();
    move_to(width - choosers);
    ImGui::SetNextItemWidth(px(140));
    layout_chooser(session_->hall);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(choosers - px(160));
    device_chooser(session_->settings, session_->transport);
    ImGui::EndGroup();
}

void MainView::song_buttons() {
    QueuePlayer& player = session_->player;
    if (const DisabledBy disabled(unless(player.can_skip(-1), "No song comes before this"));
        icon_button(Icon::previous, "Back to the start, or to the song before (Ctrl+Left)"))
        player.skip(-1);
    ImGui::SameLine(0, px(3));
    play_button(session_->transport);
    ImGui::SameLine(0, px(3));
    if (const DisabledBy disabled(unless(player.can_skip(1), "No song comes after this"));
        icon_button(Icon::next, "The next song (Ctrl+Right)"))
        player.skip(1);
}

void MainView::master(float width) {
    master_strip(session_->editor, session_->transport, session_->setup.playback().layout, width);
}

void MainView::compose_strips() {
    listening_switches(session_->editor, session_->transport);
    source_strips(session_->editor, session_->transport, session_->partials,
                  ImGui::GetFrameHeightWithSpacing() + loudness_readout_height() + px(8));
    master(ImGui::GetContentRegionAvail().x);
}

/// What a listener sets.
void MainView::mix_panel() {
    Session& session = *session_;
    listening_switches(session.editor, session.transport);
    source_strips(session.editor, session.transport, session.partials,
                  3 * ImGui::GetFrameHeightWithSpacing() + loudness_readout_height() + px(16) +
                      (session.models.offering ? px(136) : 0));
    if (session.models.offering) {
        begin_child("offer", {0, px(130)}, false);
        model_offer(session.models);
        ImGui::EndChild();
    }
    master(ImGui::GetContentRegionAvail().x);
    ImGui::Dummy({0, px(2)});
    mix_controls(session.mixes, session.workspace.project(), session.messages);
}

void MainView::listen_view(Area area) {
    Session& session = *session_;
    const float width = area.size.x;
    panel("queue", area.cut_left(std::min(px(300), width * 0.27F)), [&] { queue_.draw(); });
    panel("timeline", area.cut_bottom(px(112)), [&] {
        in_a_row([&] { song_buttons(); }, [&] { clock_display(session.editor, session.transport); },
                 [&] { loop_switch(session.editor); }, [&] { key_slider(session.editor); });
        if (session.editor.scene().stretch !=
            1) { // it was set in another view, and must not be a riddle here
            ImGui::SameLine();
            speed_slider(session.editor);
        }
        timeline_.draw(TimelineMode::waveform);
    });
    panel("mix", area.cut_right(std::min(px(390), width * 0.33F)), [&] { mix_panel(); });
    stage_pane(area, {});
}

void MainView::practise_view(Area area) {
    Session& session = *session_;
    SceneEditor& editor = session.editor;
    if (std::exchange(practised_, editor.project().id) != editor.project().id)
        timeline_.show_at_most({24}); // at which notes can be read
    panel("mix", area.cut_right(std::min(px(390), area.size.x * 0.37F)), [&] {
        segmented({"Mix", "Beat and loop"}, practise_tab_, "", ImGui::GetContentRegionAvail().x);
        if (practise_tab_ == 0)
            mix_panel();
        else
            practice_panel(editor, session.transport, session.settings);
    });
    if (const Lyrics& lyrics = session.details.lyrics(); !lyrics.lines.empty())
        panel("lyrics", area.cut_bottom(px(80)),
              [&] { lyrics_view(lyrics, session.transport.position(), editor.scene().duration()); });
    panel("timeline", area, [&] {
        in_a_row([&] { song_buttons(); },
                 [&] { take_switch(editor, session.recorder, session.transport, session.settings); },
                 [&] { clock_display(editor, session.transport); });
        if (area.size.x > px(860))
            ImGui::SameLine();
        in_a_row([&] { speed_slider(editor); }, [&] { tempo_field(editor); }, [&] { key_slider(editor); },
                 [&] { key_names(editor); });
        in_a_row([&] { loop_switch(editor); }, [&] { click_switch(editor); },
                 [&] { marking_controls(editor, session.transport.position(), false); });
        timeline_.view_controls(practise_timeline_, 3);
        timeline_.draw(practise_timeline_, {true, session.recorder.pitch_line()});
    });
}

void MainView::compose_view(Area area) {
    Session& session = *session_;
    const float width = area.size.x;
    TimelineMode& mode = session.editor.view().timeline;
    panel("timeline",
          area.cut_bottom(std::max(px(122), area.size.y * (mode == TimelineMode::lanes ? 0.42F : 0.25F))),
          [&] {
              in_a_row([&] { play_button(session.transport); }, [&] { rewind_button(session.transport); },
                       [&] { loop_switch(session.editor); }, [&] { record_switch(session.transport); },
                       [&] { clock_display(session.editor, session.transport); });
              if (width >= px(1200) || !session.editor.view().marked) {
                  ImGui::SameLine();
                  in_a_row([&] { speed_slider(session.editor); }, [&] { key_slider(session.editor); });
              }
              ImGui::SameLine();
              marking_controls(session.editor, session.transport.position(), true);
              timeline_.view_controls(mode, 4);
              timeline_.draw(mode);
          });
    const bool roomy = width >= px(1150); // else the strips share the inspector's place
    if (roomy)
        panel("strips", area.cut_left(px(370)), [&] { compose_strips(); });
    compose_tab_ = roomy && compose_tab_ == 2 ? 0 : compose_tab_;
    panel("inspector", area.cut_right(px(410)), [&] {
        if (const float across = ImGui::GetContentRegionAvail().x; roomy)
            segmented({"Source", "Space"}, compose_tab_, "", across);
        else
            segmented({"Source", "Space", "Mix"}, compose_tab_, "", across);
        if (compose_tab_ == 0)
            source_inspector(session.editor, session.transport, session.remote, session.hall.layout());
        else if (compose_tab_ == 1)
            space_panel(session.editor);
        else
            compose_strips();
    });
    stage_pane(area, {.dome = true});
}

void MainView::hall_view(Area area) {
    Session& session = *session_;
    panel("hall", area.cut_right(px(430)), [&] { hall_panel(); });
    panel("timeline", area.cut_bottom(px(132)), [&] {
        in_a_row([&] { play_button(session.transport); }, [&] { rewind_button(session.transport); },
                 [&] { loop_switch(session.editor); }, [&] { record_switch(session.transport); },
                 [&] { clock_display(session.editor, session.transport); },
                 [&] { master(std::min(px(240), ImGui::GetContentRegionAvail().x)); });
        timeline_.draw(TimelineMode::waveform);
    });
    Calibrator& calibrator = session.calibrator;
    if (shows(calibrate) && calibrator.result() && calibrator.shown != Calibrator::Shown::stage)
        pane("responses", area.corner, area.size, {px(8), px(6)}, colour::night,
             [&] { responses_view(calibrator, *calibrator.result()); });
    else
        stage_pane(area, {.dome = true, .snapshots = true});
}

void MainView::hall_panel() {
    Session& session = *session_;
    hall_strip(session.hall, session.settings);
    segmented({"Layout", "Calibrate", "Sources", "Cues", "Control"}, hall_tab_, "",
              ImGui::GetContentRegionAvail().x);
    ImGui::Separator();
    begin_child("tab", {0, 0}, false);
    session.calibrator.wiring.output_device = session.settings.device;
    session.calibrator.wiring.latency = session.settings.latency;
    if (hall_tab_ == layout) {
        speakers_panel(session.hall, session.settings, session.transport, session.messages, files_->dialog());
    } else if (hall_tab_ == calibrate) {
        calibration_panel(session.calibrator, session.hall, session.transport, session.messages,
                          files_->dialog());
    } else if (hall_tab_ == sources) {
        source_strips(session.editor, session.transport, session.partials,
                      px(session.editor.selected() != nullptr ? 330 : 44));
        source_inspector(session.editor, session.transport, session.remote, session.hall.layout());
    } else if (hall_tab_ == cues) {
        cue_panel(session.editor, session.remote, session.messages, session.transport.position());
    } else {
        control_panel(session.editor, session.performance, session.transport, session.settings,
                      session.remote, session.messages);
    }
    ImGui::EndChild();
}

/// Under Calibrate it has the measured loudspeakers, and not those in use.
void MainView::stage_pane(const Area& area, StageExtras extras) {
    Session& session = *session_;
    HallEditor& hall = session.hall;
    StageSpeakers shown{hall.layout(), session.setup.playback().on_headphones()};
    if (const auto proposal = shows(calibrate) ? session.calibrator.proposal() : std::nullopt) {
        shown.layout = proposal;
        shown.move = [&](std::size_t, const Speaker& moved) {
            session.calibrator.move(moved.channel, moved.position);
        };
    } else if (shows(layout)) {
        shown.move = [&](std::size_t index, const Speaker& moved) { hall.apply(set_speaker, index, moved); };
    }
    pane("stage", area.corner, area.size, {0, 0}, colour::night, [&] {
        // These come first, so that they have the pointer before the stage does.
        stage_controls(session.editor, session.transport, session.remote, session.settings,
                       session.setup.playback(), extras);
        ImGui::SetCursorScreenPos(area.corner +
                                  ImVec2(0, area.size.x < px(480) ? px(34) : 0)); // clear of the placings
        stage_.draw(shown, session.workspace.opening() || session.player.opening());
    });
}

} // namespace acousma
