#include "app/ui/views/export_dialog.hpp"

#include "app/tasks/exporting.hpp"
#include "app/tasks/shipped_files.hpp"
#include "app/ui/shell/widgets.hpp"
#include "app/ui/views/exports.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::array<std::string_view, 6> mix_endings{".wav", ".flac", ".mp3", ".opus", ".aiff", ".aif"};

/// The size of `mix_endings` if it has none of them.
int ending_of(const fs::path& file) {
    return static_cast<int>(std::ranges::find(mix_endings, extension_of(file)) - mix_endings.begin());
}

std::vector<std::string> mix_extensions() {
    return {mix_endings.begin(), mix_endings.end()};
}

/// A name that ends like another kind of file stays as it is.
fs::path with_ending(const fs::path& file) {
    return name_to_save(file, mix_extensions()).value_or(file);
}

} // namespace

void ExportDialog::open(const Playback& heard) {
    const Project& project = workspace_->project();
    if (std::error_code ignored; folder_.empty())
        folder_ = project.file.has_parent_path() && project.file != demo_file() ? project.file.parent_path()
                                                                                : fs::current_path(ignored);
    name_ =
        suggested_name(project, " remix" + with_ending(name_.empty() ? "first" : name_).extension().string());
    playback_ = heard;
    only_marked_ = project.view.looping && project.view.marked ? 1 : 0;
    confirmed_.clear();
    open_ = true;
}

void ExportDialog::draw(FileDialog& files, std::optional<Command> key) {
    if (!begin_dialog("Export the mix", {560, 0}))
        return;
    row("Name");
    if (ImGui::IsWindowAppearing())
        ImGui::SetKeyboardFocusHere();
    text_field("##name", name_, ImGuiInputTextFlags_AutoSelectAll);
    const fs::path file = with_ending(folder_ / name_);
    row("In");
    const bool browses = button("Choose…", "Another folder or name");
    ImGui::SameLine();
    label(file.parent_path().string(), colour::quiet);
    row("Format");
    if (int ending = ending_of(file);
        segmented({"WAV", "FLAC", "MP3", "Opus"}, ending, "MP3 and Opus are small, and have two channels"))
        name_ = with_ending(name_).replace_extension(mix_endings.at(ending)).string();
    layout_choice();
    row("Range");
    {
        const DisabledBy disabled(
            unless(workspace_->project().view.marked.has_value(), "No stretch is marked"));
        segmented({"All", "The marked stretch"}, only_marked_, "Drag along the timeline to mark a stretch");
    }
    const bool writable = ending_of(file) < std::ssize(mix_endings);
    if (!writable)
        paragraph(unwritable_ending(file, mix_extensions()), colour::warning);
    if (confirmed_ == file)
        paragraph(file.filename().string() + " exists. Export again to replace it.", colour::warning);
    const auto answer =
        answer_among({{"Export"}, {"Cancel"}}, key == Command::accept, key == Command::escape);
    bool exports = answer == 0 && !name_.empty() && writable;
    if (std::error_code ignored; exports && fs::exists(file, ignored))
        exports = std::exchange(confirmed_, file) == file;
    if (answer == 1 || exports || browses) {
        open_ = false;
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
    if (exports)
        start(file);
    else if (browses)
        files.ask({"Export the mix", FileRequest::Purpose::save, mix_extensions(),
                   [this](const fs::path& chosen) { start(chosen); }, file.filename().string()});
}

void ExportDialog::layout_choice() {
    const auto name_of = [](const Playback& playback) -> std::string {
        if (playback.ambisonic_order > 0)
            return fmt::format("Ambisonics of order {} (AmbiX, {} channels)", playback.ambisonic_order,
                               playback.channels());
        return !playback.layout ? "Headphones"
                                : playback.layout->name + (playback.preview ? ", on headphones" : "");
    };
    row("Layout");
    if (!begin_choices("##layout", name_of(playback_)))
        return tip("What the file is to be played on");
    std::vector<std::optional<Layout>> layouts{std::nullopt};
    layouts.insert(layouts.end(), preset_layouts().begin(), preset_layouts().end());
    layouts.insert(layouts.end(), shelf_->layouts().begin(), shelf_->layouts().end());
    const auto offer = [&](const std::optional<Layout>& layout, std::size_t ambisonic_order) {
        if (const Playback offered{layout, playback_.law, false, playback_.hrtf, ambisonic_order};
            choice(name_of(offered), offered == playback_))
            playback_ = offered;
    };
    for (const std::optional<Layout>& layout : layouts)
        offer(layout, 0);
    ImGui::Separator();
    for (std::size_t order = 1; order <= highest_ambisonic_order; ++order)
        offer(std::nullopt, order);
    ImGui::EndCombo();
}

void ExportDialog::start(const fs::path& file) {
    folder_ = file.parent_path();
    RenderSettings settings;
    if (const std::optional<TimeRange>& marked = workspace_->project().view.marked;
        marked && only_marked_ != 0)
        settings = {{}, marked->start, marked->end};
    workspace_->writer.export_to(
        file, "Exporting " + file.filename().string(),
        [file, settings, playback = playback_](const Scene& scene, const Progress& progress) {
            return fmt::format("Exported {} channels to {}",
                               export_mix(scene, playback, file, settings, progress).channels, file.string());
        });
}

} // namespace acousma
