#include "app/ui/views/main_view.hpp"

#include "app/ui/views/menus.hpp"
#include "app/ui/views/models_dialog.hpp"
#include "app/ui/views/panels.hpp"

namespace acousma {
namespace {

/// Runs `draw` in a part of the window.
template <class Draw>
void pane(const char* name, ImVec2 corner, ImVec2 size, ImVec2 padding, ImU32 background, const Draw& draw) {
    ImGui::SetCursorScreenPos(corner);
    ImGui::PushStyleColor(ImGuiCol_ChildBg, background);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, padding);
    begin_child(name, size, true);
    ImGui::PopStyleVar();
    ImGui::PopStyleColor();
    draw();
    ImGui::EndChild();
}

float panel_width() {
    return px(430);
}

} // namespace

MainView::MainView(Session& session, Commands& commands, FileCommands& files, Dialogs& dialogs)
    : session_(&session), commands_(&commands), files_(&files), dialogs_(&dialogs),
      stage_(session.editor, session.transport, session.partials), partials_(session.partials),
      timeline_(session.editor, session.transport, session.pictures) {}

void MainView::draw() {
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
    if (ImGui::BeginMenuBar()) {
        ImGui::PopStyleVar(3);
        menus(*session_, *commands_, *files_, *dialogs_);
        choosers();
        ImGui::EndMenuBar();
    } else {
        ImGui::PopStyleVar(3);
    }

    session_->calibrator.in_view = tab_ == calibrate;
    const float status = ImGui::GetFrameHeight() + px(8);
    body({0, top}, {screen.x, screen.y - top - status});
    pane("status", {0, screen.y - status}, {screen.x, status}, {px(12), px(3)}, colour::panel, [&] {
        status_bar(session_->transport, session_->settings, session_->jobs, session_->workspace.writer.queue,
                   session_->messages);
    });
    ImGui::End();

    ImGuiConfigFlags& flags = ImGui::GetIO().ConfigFlags;
    const bool navigates = commands_->walking() || ImGui::IsPopupOpen(nullptr, ImGuiPopupFlags_AnyPopup);
    flags =
        navigates ? flags | ImGuiConfigFlags_NavEnableKeyboard : flags & ~ImGuiConfigFlags_NavEnableKeyboard;
    dialogs_->draw();
}

void MainView::body(ImVec2 corner, ImVec2 size) {
    if (session_->partials.is_open())
        return pane("partials", corner, size, {px(12), px(8)}, colour::night, [&] {
            partials_.draw(session_->editor.scene(), session_->transport.position(), session_->workspace,
                           files_->dialog());
        });
    const float timeline =
        std::max(px(122), size.y * (session_->editor.view().timeline == TimelineMode::lanes ? 0.4F : 0.2F));
    const ImVec2 stage{size.x - panel_width(), size.y - timeline};
    Calibrator& calibrator = session_->calibrator;
    calibrator.watch.on = calibrator.watch.on && tab_ == calibrate && !session_->transport.playing();
    if (tab_ == calibrate && calibrator.room() && calibrator.shown != Calibrator::Shown::stage)
        pane("responses", corner, stage, {px(8), px(6)}, colour::night,
             [&] { responses_view(calibrator, *calibrator.room()); });
    else
        pane("stage", corner, stage, {0, 0}, colour::night, [&] { draw_stage(); });
    pane("side", corner + ImVec2(stage.x, 0), {panel_width(), stage.y}, {px(12), px(4)}, colour::panel,
         [&] { side_panel(); });
    pane("timeline", corner + ImVec2(0, stage.y + px(8)), {size.x, timeline - px(8)}, {px(12), 0},
         colour::panel, [&] { timeline_.draw(); });
}

/// Under Calibrate it has the measured loudspeakers, and not those in use.
void MainView::draw_stage() {
    Session& session = *session_;
    HallEditor& hall = session.hall;
    StageSpeakers shown{hall.layout(), session.setup.playback().on_headphones()};
    if (const auto proposal = tab_ == calibrate ? session.calibrator.proposal() : std::nullopt) {
        shown.layout = proposal;
        shown.move = [&](std::size_t, const Speaker& moved) {
            hall.apply(correct_measured_position, moved.channel, moved.position);
        };
    } else if (tab_ == speakers) {
        shown.move = [&](std::size_t index, const Speaker& moved) { hall.apply(set_speaker, index, moved); };
    }
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    // These come first, so that they have the pointer before the stage does.
    stage_controls(session.editor, session.transport, session.remote, session.settings,
                   session.setup.playback());
    ImGui::SetCursorScreenPos(corner);
    stage_.draw(shown, session.workspace.opening());
}

void MainView::choosers() {
    const float panel_start = ImGui::GetWindowWidth() - panel_width();
    const auto move_to = [](float x) {
        ImGui::SetCursorPos({x, px(7)});
        ImGui::BeginGroup();
        stay_at_cursor();
    };
    move_to(std::max(panel_start / 2 - px(80), ImGui::GetCursorPosX()));
    listening_switches(session_->editor, session_->transport);
    ImGui::EndGroup();
    move_to(panel_start + px(12));
    ImGui::SetNextItemWidth(px(150));
    layout_chooser(session_->hall);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(panel_width() - px(182));
    device_chooser(session_->settings, session_->transport);
    ImGui::EndGroup();
}

void MainView::side_panel() {
    if (segmented({"Sources", "Layout", "Calibrate", "Setup"}, tab_, "", ImGui::GetContentRegionAvail().x))
        session_->hall.identified.reset();
    ImGui::Separator();
    const bool offers = session_->models.offering && tab_ == sources;
    begin_child("tab", {0, offers ? -px(116) : 0}, false);
    Session& session = *session_;
    session.calibrator.wiring.output_device = session.settings.device;
    session.calibrator.wiring.latency = session.settings.latency;
    if (tab_ == sources)
        sources_panel(session.editor, session.transport, session.partials, session.remote);
    else if (tab_ == speakers)
        speakers_panel(session.hall, session.settings, session.transport, session.messages, files_->dialog());
    else if (tab_ == calibrate)
        calibration_panel(session.calibrator, session.hall, session.transport, session.messages,
                          files_->dialog());
    else
        setup_panel(session.editor, session.settings, session.setup, session.remote, session.messages,
                    files_->dialog());
    ImGui::EndChild();
    if (offers) {
        ImGui::Separator();
        model_offer(session_->models);
    }
}

} // namespace acousma
