#include "app/ui/views/menus.hpp"

#include "app/scene/performing.hpp"
#include "app/scene/source_operations.hpp"

#include "app/ui/views/exports.hpp"
#include "app/ui/views/queue_panel.hpp"

namespace acousma {
namespace {

void command_item(Commands& commands, const char* text, const char* keys, Command command,
                  const Obstacle& obstacle = {}) {
    if (menu_item(text, keys, false, obstacle))
        commands.perform(command);
}

void track_menu(QueuePlayer& player, const Project& project) {
    if (!begin_menu("Sound track", unless(!project.tracks.all.empty() && project.is_song(),
                                          "This is for a video that has several")))
        return;
    for (std::size_t number = 1; const SoundTrack& track : project.tracks.all) {
        if (choice(std::to_string(number) + ": " + track.description, number == project.tracks.chosen))
            player.reopen(number);
        ++number;
    }
    ImGui::EndMenu();
}

void live_menus(LiveSwitch& live, const std::vector<Device>& devices) {
    if (begin_menu("Another program")) {
        program_choices(live);
        ImGui::EndMenu();
    }
    const auto is_stereo_input = [](const Device& device) { return device.inputs >= 2; };
    if (!begin_menu("Live input",
                    unless(std::ranges::any_of(devices, is_stereo_input), "No device has two inputs")))
        return;
    for (const Device& device : devices)
        if (is_stereo_input(device) && choice(device.name, false))
            live.listen_to(device.name);
    ImGui::Separator();
    if (menu_item("Split it by direction", nullptr, live.by_direction))
        live.by_direction = !live.by_direction;
    tip("A fifth of a second late, instead of into a song's parts a second late");
    ImGui::EndMenu();
}

void opening_items(Session& session, Commands& commands, FileCommands& files) {
    command_item(commands, "Open…", "Ctrl+O", Command::open);
    if (menu_item("Open an album or stems…"))
        files.ask_to_open_folder();
    if (begin_menu("Open recent",
                   unless(!session.settings.recent_files.empty(), "Nothing has been opened yet"))) {
        for (const std::string& file : session.settings.recent_files)
            if (choice(file, false))
                files.open({file});
        ImGui::EndMenu();
    }
    if (menu_item("Add to the queue…"))
        files.ask_to_queue();
    track_menu(session.player, session.workspace.project());
    live_menus(session.live, session.transport.output().devices);
    ImGui::Separator();
    const Obstacle live = unless(!session.editor.scene().is_live(), "Sounds cannot be added to a live input");
    command_item(commands, "New", "Ctrl+N", Command::new_scene);
    command_item(commands, "Add a source…", "Ctrl+I", Command::add_source, live);
    command_item(commands, "Add a folder of sources…", "Ctrl+Shift+I", Command::add_folder, live);
}

void writing_items(Workspace& workspace, Commands& commands, FileDialog& dialog) {
    const Scene& scene = workspace.project().scene();
    const Obstacle recorded =
        unless(!scene.sources.empty() && !scene.is_live(), "There is no recorded sound to export");
    command_item(commands, "Save the scene", "Ctrl+S", Command::save);
    command_item(commands, "Save the scene as…", "Ctrl+Shift+S", Command::save_as);
    command_item(commands, "Export the mix…", "Ctrl+E", Command::export_mix, recorded);
    if (menu_item("Export the stems…", nullptr, false, recorded))
        ask_to_export_stems(workspace, dialog);
    tip("A file for each source. All begin at the start, so they line up in any other program.");
    if (menu_item("Export an informed mix…", nullptr, false, recorded))
        ask_to_export_informed_mix(workspace, dialog);
    tip("An ordinary stereo file that Acousma opens as these same sources");
    if (menu_item("Export the notes…", nullptr, false, recorded))
        ask_to_export_notes(workspace, dialog);
    tip("Every source's onsets and pitch, as CSV");
}

void edit_items(SceneEditor& editor, Commands& commands) {
    const Document& document = editor.project().document;
    const Obstacle selected = unless(editor.selected() != nullptr && !editor.scene().is_live(),
                                     "Select a recorded source or a region first");
    command_item(commands, "Undo", "Ctrl+Z", Command::undo,
                 unless(document.can_undo(), "There is nothing to undo"));
    command_item(commands, "Redo", "Ctrl+Shift+Z", Command::redo,
                 unless(document.can_redo(), "Nothing has been undone"));
    ImGui::Separator();
    command_item(commands, "Cut", "Ctrl+X", Command::cut, selected);
    command_item(commands, "Copy", "Ctrl+C", Command::copy, selected);
    command_item(commands, "Paste at the playhead", "Ctrl+V", Command::paste,
                 unless(!editor.clipboard.empty(), "Nothing has been copied"));
    command_item(commands, "Duplicate", "Ctrl+D", Command::duplicate, selected);
    command_item(commands, "Split at the playhead", "Ctrl+T", Command::split, selected);
    ImGui::Separator();
    command_item(commands, "Select all sources", "Ctrl+A", Command::select_all);
    if (menu_item("All sources back to origin")) {
        std::vector<SourceId> all;
        std::ranges::transform(editor.scene().sources, std::back_inserter(all), &Source::id);
        editor.apply(send_home, all);
    }
}

} // namespace

void menus(Session& session, Commands& commands, FileCommands& files, Dialogs& dialogs) {
    if (begin_menu("File")) {
        opening_items(session, commands, files);
        ImGui::Separator();
        writing_items(session.workspace, commands, files.dialog());
        ImGui::Separator();
        command_item(commands, "Quit", "Ctrl+Q", Command::quit);
        ImGui::EndMenu();
    }
    if (begin_menu("Edit")) {
        edit_items(session.editor, commands);
        ImGui::Separator();
        if (menu_item("Models of songs…"))
            dialogs.show_models();
        if (menu_item("Preferences…"))
            dialogs.show_preferences();
        ImGui::EndMenu();
    }
    if (begin_menu("Help")) {
        command_item(commands, "Keys", "F1", Command::help);
        if (menu_item("Open the demo"))
            files.open_demo();
        ImGui::EndMenu();
    }
}

} // namespace acousma
