#pragma once

#include "app/ui/model/session.hpp"
#include "app/ui/shell/file_dialog.hpp"

namespace acousma {

/// Opening, adding, saving and quitting, with the file dialog that they need on the way.
class FileCommands {
public:
    explicit FileCommands(Session& session) : session_(&session) {}

    FileDialog& dialog() noexcept { return dialog_; }

    /// A scene; or songs, albums and playlists, which become the queue. A file of partials is added to the
    /// scene, and shown.
    void open(const std::vector<std::filesystem::path>& files);
    void open_demo();

    /// Back to the queue, or else the demo.
    void leave_live_input();

    /// In Compose, sounds are added as sources. Elsewhere they join the queue.
    void drop(const std::vector<std::filesystem::path>& files);

    void ask_to_open();
    void ask_to_open_folder();
    void ask_to_queue();
    void ask_to_add_source();
    void ask_to_add_folder();
    void save(bool ask_name, const std::function<void()>& then = {});

    void quit();
    void stay() noexcept { quitting_ = false; }

    /// True once the user has quit and all writing is done.
    bool finished() const { return quitting_ && !session_->workspace.writer.queue.busy(); }

private:
    void save_as_it_is(bool ask_name, const std::function<void()>& then);
    void open_partials(const std::filesystem::path& file);
    void add(const std::vector<std::filesystem::path>& files);

    Session* session_;
    FileDialog dialog_;
    bool quitting_ = false;
};

} // namespace acousma
