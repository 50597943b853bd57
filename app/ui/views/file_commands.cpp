#include "app/ui/views/file_commands.hpp"

#include "app/scene/entities.hpp"
#include "app/tasks/sound_files.hpp"
#include "app/ui/views/exports.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

std::vector<std::string> partials_extensions() {
    return {".sdif", ".txt", ".partials"};
}

bool has_extension(const fs::path& file, const std::vector<std::string>& extensions) {
    return std::ranges::count(extensions, extension_of(file)) > 0;
}

} // namespace

void FileCommands::open(const fs::path& file) {
    if (!has_extension(file, partials_extensions()))
        return session_->workspace.open(file);
    session_->partials.close();
    session_->workspace.project().importer.add_partials(file, session_->transport.position(),
                                                        [this](const Source& source) {
                                                            session_->editor.selection.only(source.id);
                                                            session_->partials.open(source);
                                                        });
}

void FileCommands::drop(const std::vector<fs::path>& files) {
    const Project& project = session_->workspace.project();
    const bool composing = project.file.empty() || session_->editor.view().timeline == TimelineMode::lanes ||
                           (project.scene().sources.size() > 1 && origins_of(project.scene()).empty());
    std::error_code ignored;
    const bool is_sound =
        fs::is_directory(files.front(), ignored) || has_extension(files.front(), sound_extensions());
    if (files.size() == 1 && !(composing && is_sound))
        open(files.front());
    else
        add(files);
}

void FileCommands::add(const std::vector<fs::path>& files) {
    std::vector<fs::path> sounds;
    for (std::error_code ignored; const fs::path& file : files)
        std::ranges::copy(fs::is_directory(file, ignored) ? sound_files_in(file) : std::vector{file},
                          std::back_inserter(sounds));
    if (sounds.empty())
        return session_->messages.fail("There are no sound files there");
    session_->partials.close();
    session_->workspace.project().importer.add_sounds(
        sounds, session_->transport.position(),
        [this](const Source& source) { session_->editor.selection.only(source.id); });
}

void FileCommands::ask_to_open() {
    std::vector<std::string> known = sound_extensions();
    known.emplace_back(".json");
    std::ranges::copy(partials_extensions(), std::back_inserter(known));
    dialog_.ask({"Open a recording or a scene", FileRequest::Purpose::open, known,
                 [this](const auto& file) { open(file); }});
}

void FileCommands::ask_to_open_stems() {
    dialog_.ask({"Open a folder of stems", FileRequest::Purpose::folder, sound_extensions(),
                 [this](const auto& folder) { open(folder); }});
}

void FileCommands::ask_to_add_source() {
    dialog_.ask(
        {"Add sources", FileRequest::Purpose::open, sound_extensions(), {}, "", [this](const auto& files) {
             add(files);
         }});
}

void FileCommands::ask_to_add_folder() {
    dialog_.ask({"Add every sound in a folder", FileRequest::Purpose::folder, sound_extensions(),
                 [this](const auto& folder) { add({folder}); }});
}

void FileCommands::save(bool ask_name, const std::function<void()>& then) {
    const Project& project = session_->workspace.project();
    const auto write = [this, then](const fs::path& file) { // the dialog has asked before replacing it
        session_->workspace.writer.save(file, then, ProjectWriter::Overwrite::always);
    };
    if (!ask_name && is_scene_file(project.file))
        session_->workspace.writer.save(project.file, then);
    else
        dialog_.ask({"Save the scene",
                     FileRequest::Purpose::save,
                     {".json"},
                     write,
                     suggested_name(project, ".json")});
}

void FileCommands::quit() {
    session_->workspace.unless_unsaved([this] { quitting_ = true; });
}

} // namespace acousma
