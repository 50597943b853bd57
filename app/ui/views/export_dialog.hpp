#pragma once

#include "app/tasks/workspace.hpp"
#include "app/ui/shell/file_dialog.hpp"
#include "app/ui/shell/keys.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

/// Asks for the file, the format, the layout and the range of a mix, and queues its export.
class ExportDialog {
public:
    ExportDialog(Workspace& workspace, const LayoutShelf& shelf) : workspace_(&workspace), shelf_(&shelf) {}

    /// It offers the playback that is `heard` first.
    void open(const Playback& heard);
    bool is_open() const noexcept { return open_; }

    /// `key` is one that was pressed while it was open.
    void draw(FileDialog& files, std::optional<Command> key);

private:
    void layout_choice();
    void start(const std::filesystem::path& file);

    Workspace* workspace_;
    const LayoutShelf* shelf_;

    bool open_ = false;
    std::string name_;
    std::filesystem::path folder_;
    std::filesystem::path confirmed_; // the file that the user has been warned of replacing
    Playback playback_;
    int only_marked_ = 0;
};

} // namespace acousma
