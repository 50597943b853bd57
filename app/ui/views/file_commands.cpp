#include "app/ui/views/file_commands.hpp"

#include "app/formats/playlist_file.hpp"
#include "app/tasks/shipped_files.hpp"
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

std::vector<std::string> song_extensions() {
    std::vector<std::string> known = sound_extensions();
    known.insert(known.end(), {".m3u", ".m3u8"});
    return known;
}

bool is_document(const fs::path& file) {
    return is_scene_file(file) || has_extension(file, partials_extensions());
}

} // namespace

void FileCommands::open(const std::vector<fs::path>& files) {
    if (files.size() > 1 || !is_document(files.front()))
        session_->player.add(files, QueuePlayer::Adding::instead);
    else if (is_scene_file(files.front()))
        session_->workspace.open(files.front());
    else
        open_partials(files.front());
}

void FileCommands::open_demo() {
    session_->player.open({.file = demo_file(), .plays = false});
}

void FileCommands::leave_live_input() {
    if (const Queue::Item* present = session_->player.queue.current())
        session_->player.open({present->file, present->id, false});
    else
        open_demo();
    session_->workspace.replace({}, "");
    session_->transport.play(false);
}

void FileCommands::open_partials(const fs::path& file) {
    session_->view = View::compose;
    session_->partials.close();
    session_->workspace.project().importer.add_partials(file, session_->transport.position(),
                                                        [this](const Source& source) {
                                                            session_->editor.selection.only(source.id);
                                                            session_->partials.open(source);
                                                        });
}

void FileCommands::drop(const std::vector<fs::path>& files) {
    if (files.size() == 1 && is_document(files.front()))
        open(files);
    else if (session_->view == View::compose && !is_playlist_file(files.front()))
        add(files);
    else
        session_->player.add(files, QueuePlayer::Adding::at_the_end);
}

void FileCommands::add(const std::vector<fs::path>& files) {
    std::vector<fs::path> sounds;
    for (std::error_code ignored; const fs::path& file : files)
        std::ranges::copy(fs::is_directory(file, ignored) ? sound_files_in(file) : std::vector{file},
                          std::back_inserter(sounds));
    if (sounds.empty())
        return session_->messages.fail("There are no sound files there");
    session_->view = View::compose;
    session_->partials.close();
    session_->workspace.project().importer.add_sounds(
        sounds, session_->transport.position(),
        [this](const Source& source) { session_->editor.selection.only(source.id); });
}

void FileCommands::ask_to_open() {
    std::vector<std::string> known = song_extensions();
    known.emplace_back(".json");
    std::ranges::copy(partials_extensions(), std::back_inserter(known));
    dialog_.ask(
        {"Open songs or a scene", FileRequest::Purpose::open, known, {}, "", [this](const auto& files) {
             open(files);
         }});
}

void FileCommands::ask_to_open_folder() {
    dialog_.ask({"Open an album, or a folder of stems", FileRequest::Purpose::folder, sound_extensions(),
                 [this](const fs::path& folder) { open({folder}); }});
}

void FileCommands::ask_to_queue() {
    dialog_.ask(
        {"Add to the queue",
         FileRequest::Purpose::open,
         song_extensions(),
         {},
         "",
         [this](const auto& files) { session_->player.add(files, QueuePlayer::Adding::at_the_end); }});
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
    session_->performance.keep_then([this, ask_name, then] { save_as_it_is(ask_name, then); });
}

void FileCommands::save_as_it_is(bool ask_name, const std::function<void()>& then) {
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
    const auto ask = [this] { session_->workspace.unless_unsaved([this] { quitting_ = true; }); };
    session_->recorder.stop_then([this, ask] { session_->performance.keep_then(ask); });
}

} // namespace acousma
