#pragma once

#include "app/tasks/workspace.hpp"
#include "app/ui/model/export_plan.hpp"
#include "app/ui/shell/file_dialog.hpp"
#include "app/ui/shell/keys.hpp"

namespace acousma {

/// Asks for the file, the format, the layout, the loudness and the range of a mix, and queues its export.
class ExportDialog {
public:
    ExportDialog(Workspace& workspace, const LayoutShelf& shelf, ExportChoices& remembered)
        : workspace_(&workspace), shelf_(&shelf), remembered_(&remembered) {}

    /// It offers the playback that is `heard` first, unless another was chosen last time.
    void open(const Playback& heard);
    bool is_open() const noexcept { return open_; }

    /// `key` is one that was pressed while it was open.
    void draw(FileDialog& files, std::optional<Command> key);

private:
    const ExportFormat& format() const { return export_format_named(choices_.format); }
    const ExportTarget& target() const;
    std::filesystem::path follow_name();
    void format_choice();
    void layout_choice();
    void sample_choices();
    void loudness_choice();
    RenderSettings settings() const;
    bool may_write(const std::filesystem::path& file);
    void start(const std::filesystem::path& file);

    Workspace* workspace_;
    const LayoutShelf* shelf_;
    ExportChoices* remembered_;

    bool open_ = false;
    ExportChoices choices_;
    std::string name_;
    std::filesystem::path confirmed_; // the file that the user has been warned of replacing
    std::string refusal_;             // of the last try
    std::vector<ExportTarget> targets_;
    std::optional<Picture> picture_; // if the project is a video
    int only_marked_ = 0;
};

} // namespace acousma
