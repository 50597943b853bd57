#pragma once

#include "app/ui/model/session.hpp"
#include "app/ui/shell/file_dialog.hpp"
#include "app/ui/shell/keys.hpp"

namespace acousma {

/// Asks for the file, the format, the layout and the range of a mix, and queues its export.
class ExportDialog {
public:
    void open(Session& session);
    bool is_open() const noexcept { return open_; }

    /// `key` is one that was pressed while it was open.
    void draw(Session& session, FileDialog& files, std::optional<Command> key);

private:
    void layout_choice(Session& session);
    void start(Session& session, const std::filesystem::path& file);

    bool open_ = false;
    std::string name_;
    std::filesystem::path folder_;
    std::filesystem::path confirmed_; // the file that the user has been warned of replacing
    Playback playback_;
    int only_marked_ = 0;
};

} // namespace acousma
