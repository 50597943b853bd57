#include "app/ui/views/main_view.hpp"

#include "app/tasks/assets.hpp"
#include "app/tasks/stems_in.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/exports.hpp"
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
        menus();
        choosers();
        ImGui::EndMenuBar();
    } else {
        ImGui::PopStyleVar(3);
    }

    session_->showing_proposal = tab_ == calibrate && session_->calibrator.proposal();
    const float status = ImGui::GetFrameHeight() + px(8);
    body({0, top}, {screen.x, screen.y - top - status});
    pane("status", {0, screen.y - status}, {screen.x, status}, {px(12), px(3)}, colour::panel,
         [&] { status_bar(*session_); });
    ImGui::End();
    actions_->draw_dialogs();
}

void MainView::body(ImVec2 corner, ImVec2 size) {
    if (session_->desk.study)
        return pane("partials", corner, size, {px(12), px(8)}, colour::night,
                    [&] { partials_.draw(*session_, actions_->file_dialog()); });
    const float timeline = std::max(px(122), size.y * (timeline_.shows_lanes() ? 0.4F : 0.2F));
    const ImVec2 stage{size.x - panel_width(), size.y - timeline};
    Calibrator& calibrator = session_->calibrator;
    calibrator.watch.on = calibrator.watch.on && tab_ == calibrate && !session_->transport.playing();
    if (tab_ == calibrate && calibrator.room() && calibrator.shown != Calibrator::Shown::stage)
        pane("responses", corner, stage, {px(8), px(6)}, colour::night,
             [&] { responses_view(calibrator, *calibrator.room()); });
    else
        pane("stage", corner, stage, {0, 0}, colour::night,
             [&] { stage_.draw(*session_, tab_ == speakers || session_->showing_proposal); });
    pane("side", corner + ImVec2(stage.x, 0), {panel_width(), stage.y}, {px(12), px(4)}, colour::panel,
         [&] { side_panel(); });
    pane("timeline", corner + ImVec2(0, stage.y + px(8)), {size.x, timeline - px(8)}, {px(12), 0},
         colour::panel, [&] { timeline_.draw(*session_); });
}

void MainView::item(const char* text, const char* keys, Command command, bool enabled) {
    if (ImGui::MenuItem(text, keys, false, enabled))
        actions_->perform(command);
}

void MainView::menus() {
    if (ImGui::BeginMenu("File")) {
        file_menu();
        ImGui::EndMenu();
    }
    if (ImGui::BeginMenu("Edit")) {
        const Document& document = session_->piece().document();
        item("Undo", "Ctrl+Z", Command::undo, document.can_undo());
        item("Redo", "Ctrl+Shift+Z", Command::redo, document.can_redo());
        ImGui::Separator();
        item("Select all sources", "Ctrl+A", Command::select_all);
        if (ImGui::MenuItem("All sources back to origin"))
            std::ranges::for_each(session_->scene().sources, &Source::go_home);
        ImGui::Separator();
        if (ImGui::MenuItem("Models of songs…"))
            actions_->show_models();
        ImGui::EndMenu();
    }
    if (ImGui::BeginMenu("Help")) {
        item("Keys", "F1", Command::help);
        if (ImGui::MenuItem("Open the demo"))
            actions_->open(demo_file());
        ImGui::EndMenu();
    }
}

void MainView::file_menu() {
    const bool recorded = !session_->scene().sources.empty() && !session_->scene().is_live();
    item("New", "Ctrl+N", Command::new_scene);
    item("Open…", "Ctrl+O", Command::open);
    if (ImGui::MenuItem("Open a folder of stems…"))
        actions_->file_dialog().ask({"Open a folder of stems", FileRequest::Purpose::folder,
                                     sound_extensions(),
                                     [this](const auto& folder) { actions_->open(folder); }});
    if (ImGui::BeginMenu("Open recent", !session_->settings.recent_files.empty())) {
        for (const std::string& file : session_->settings.recent_files)
            if (choice(file, false))
                actions_->open(file);
        ImGui::EndMenu();
    }
    const std::vector<Device>& devices = session_->transport.output().devices;
    const auto is_stereo_input = [](const Device& device) { return device.inputs >= 2; };
    if (ImGui::BeginMenu("Live input", std::ranges::any_of(devices, is_stereo_input))) {
        for (const Device& device : devices)
            if (is_stereo_input(device) && choice(device.name, false))
                session_->listen_to(device.name);
        ImGui::EndMenu();
    }
    item("Add a source…", "Ctrl+I", Command::add_source, !session_->scene().is_live());
    item("Add a folder of sources…", "Ctrl+Shift+I", Command::add_folder, !session_->scene().is_live());
    ImGui::Separator();
    item("Save the scene", "Ctrl+S", Command::save);
    item("Save the scene as…", "Ctrl+Shift+S", Command::save_as);
    item("Export the mix…", "Ctrl+E", Command::export_mix, recorded);
    if (ImGui::MenuItem("Export the stems…", nullptr, false, recorded))
        ask_to_export_stems(*session_, actions_->file_dialog());
    if (ImGui::MenuItem("Export an informed mix…", nullptr, false, recorded))
        ask_to_export_informed_mix(*session_, actions_->file_dialog());
    tip("An ordinary stereo file that Acousma opens as these same sources");
    if (ImGui::MenuItem("Export the notes…", nullptr, false, recorded))
        ask_to_export_notes(*session_, actions_->file_dialog());
    tip("Every source's onsets and pitch, as CSV");
    ImGui::Separator();
    item("Quit", "Ctrl+Q", Command::quit);
}

void MainView::choosers() {
    const float panel_start = ImGui::GetWindowWidth() - panel_width();
    const auto move_to = [](float x) {
        ImGui::SetCursorPos({x, px(7)});
        ImGui::BeginGroup();
        stay_at_cursor();
    };
    move_to(std::max(panel_start / 2 - px(80), ImGui::GetCursorPosX()));
    int version = session_->hearing_original ? 0 : 1;
    if (segmented({"Original", "Remix"}, version, "Compare your remix with the recording as it was (O)",
                  px(160)))
        session_->hearing_original = version == 0;
    ImGui::SameLine(0, px(12));
    ImGui::BeginDisabled(!session_->piece().can_karaoke());
    if (bool on = session_->piece().karaoke(); toggle("Karaoke", on, "Mute the lead (K)"))
        session_->piece().set_karaoke(on);
    ImGui::EndDisabled();
    ImGui::SameLine(0, px(4));
    ImGui::BeginDisabled(!session_->piece().can_switch_ambience());
    if (bool on = session_->piece().ambience(); toggle("Ambience", on,
                                                       "Take the room off the sources, and give it a fader "
                                                       "of its own. On loudspeakers it surrounds you."))
        session_->piece().set_ambience(on);
    ImGui::EndDisabled();
    ImGui::EndGroup();
    move_to(panel_start + px(12));
    ImGui::SetNextItemWidth(px(150));
    layout_chooser(*session_);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(panel_width() - px(182));
    device_chooser(*session_);
    ImGui::EndGroup();
}

void MainView::side_panel() {
    if (segmented({"Sources", "Layout", "Calibrate", "Setup"}, tab_, "", ImGui::GetContentRegionAvail().x))
        session_->identified.reset();
    ImGui::Separator();
    const bool offers = session_->models.offering && tab_ == sources;
    begin_child("tab", {0, offers ? -px(116) : 0}, false);
    if (tab_ == sources)
        sources_panel(*session_);
    else if (tab_ == speakers)
        speakers_panel(*session_, actions_->file_dialog());
    else if (tab_ == calibrate)
        calibration_panel(*session_, actions_->file_dialog());
    else
        setup_panel(*session_, actions_->file_dialog());
    ImGui::EndChild();
    if (offers) {
        ImGui::Separator();
        model_offer(session_->models);
    }
}

} // namespace acousma
