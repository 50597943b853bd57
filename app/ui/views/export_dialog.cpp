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

/// That of `first` leads.
std::vector<std::string> mix_extensions(const ExportFormat& first) {
    std::vector<std::string> endings{first.ending};
    for (const ExportFormat& format : export_formats())
        if (std::ranges::count(endings, format.ending) == 0)
            endings.emplace_back(format.ending);
    std::erase(endings, "");
    endings.emplace_back(".aif");
    return endings;
}

/// A list that drops down, of values and their names.
template <class Value>
void value_choice(const char* id, Value& chosen, std::initializer_list<std::pair<Value, const char*>> values,
                  const char* help) {
    const auto* found = std::ranges::find(values, chosen, &std::pair<Value, const char*>::first);
    if (!begin_choices(id, found == values.end() ? fmt::format("{}", chosen) : found->second))
        return tip(help);
    for (const auto& [value, name] : values)
        if (choice(name, value == chosen))
            chosen = value;
    ImGui::EndCombo();
}

} // namespace

void ExportDialog::open(const Playback& heard) {
    const Project& project = workspace_->project();
    choices_ = *remembered_;
    if (std::error_code ignored; !fs::is_directory(choices_.folder, ignored))
        choices_.folder = project.file.has_parent_path() && project.file != demo_file()
                              ? project.file.parent_path()
                              : fs::current_path(ignored);
    picture_.reset();
    if (!project.file.empty() && !is_scene_file(project.file) && contents_of(project.file).has_picture)
        picture_ = {project.file,
                    project.tracks.all.empty() ? std::nullopt : std::optional(project.tracks.chosen)};
    if (format().video_codec && !picture_)
        choices_.format.clear();
    name_ = suggested_name(project, std::string(" remix") + format().ending);
    targets_ = export_targets(heard, shelf_->layouts());
    only_marked_ = project.view.looping && project.view.marked ? 1 : 0;
    confirmed_.clear();
    refusal_.clear();
    open_ = true;
}

const ExportTarget& ExportDialog::target() const {
    const auto found = std::ranges::find(targets_, choices_.layout, &ExportTarget::name);
    return found == targets_.end() ? targets_.front() : *found;
}

/// An ending that is typed chooses the format. A name that ends like another kind of file stays as it is.
fs::path ExportDialog::follow_name() {
    const fs::path typed = fs::path(choices_.folder) / name_;
    if (const ExportFormat* meant = export_format_for(typed, format()))
        choices_.format = meant->name;
    return *format().ending == '\0' ? typed : name_to_save(typed, mix_extensions(format())).value_or(typed);
}

void ExportDialog::draw(FileDialog& files, std::optional<Command> key) {
    if (!begin_dialog("Export the mix", {560, 0}))
        return;
    const ExportChoices before = choices_;
    row("Name");
    if (ImGui::IsWindowAppearing())
        ImGui::SetKeyboardFocusHere();
    text_field("##name", name_, ImGuiInputTextFlags_AutoSelectAll);
    const fs::path file = follow_name();
    row("In");
    const bool browses = button("Choose…", "Another folder or name");
    ImGui::SameLine();
    label(file.parent_path().string(), colour::quiet);
    format_choice();
    layout_choice();
    sample_choices();
    loudness_choice();
    row("Range");
    {
        const DisabledBy disabled(
            unless(workspace_->project().view.marked.has_value(), "No stretch is marked"));
        segmented({"All", "The marked stretch"}, only_marked_, "Drag along the timeline to mark a stretch");
    }
    if (choices_ != before)
        refusal_.clear();
    // Room is kept for a warning, or the dialog would move under the pointer.
    const float buttons_top = ImGui::GetCursorPosY() + 2 * ImGui::GetTextLineHeight() + px(8);
    if (*format().ending != '\0' && export_format_for(file, format()) == nullptr)
        paragraph(unwritable_ending(file, mix_extensions(format())), colour::warning);
    else if (!refusal_.empty())
        paragraph(refusal_, colour::warning);
    if (confirmed_ == file)
        paragraph(file.filename().string() + " exists. Export again to replace it.", colour::warning);
    ImGui::SetCursorPosY(std::max(ImGui::GetCursorPosY(), buttons_top));
    const auto answer =
        answer_among({{"Export"}, {"Cancel"}}, key == Command::accept, key == Command::escape);
    bool exports = answer == 0 && !name_.empty() && may_write(file);
    if (std::error_code ignored; exports && fs::exists(file, ignored))
        exports = std::exchange(confirmed_, file) == file;
    if (answer == 1 || exports || browses) {
        open_ = false;
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
    const auto take = [this](const fs::path& chosen) {
        choices_.folder = chosen.parent_path();
        name_ = *format().ending == '\0' ? chosen.stem() : chosen.filename();
        const fs::path named = follow_name();
        open_ = !may_write(named);
        if (!open_)
            start(named);
    };
    if (exports)
        start(file);
    else if (browses)
        files.ask({"Export the mix", FileRequest::Purpose::save, mix_extensions(format()), take,
                   file.filename().string()});
}

void ExportDialog::format_choice() {
    row("Format");
    if (!begin_choices("##format", format().name))
        return tip("MP3 and Opus hold two channels, AC-3 and E-AC-3 up to 5.1, AAC and FLAC up to 7.1");
    const bool has_ending = export_format_for(name_, format()) != nullptr;
    for (const ExportFormat& offered : export_formats()) {
        const DisabledBy disabled(unless(!offered.video_codec || picture_, "What is open is not a video"));
        if (choice(offered.name, &offered == &format())) {
            name_ = (has_ending ? fs::path(name_).replace_extension().string() : name_) + offered.ending;
            choices_.format = offered.name;
        }
    }
    ImGui::EndCombo();
}

void ExportDialog::layout_choice() {
    row("Layout");
    if (!begin_choices("##layout", target().name))
        return tip("What the file is to be played on");
    for (const ExportTarget& offered : targets_)
        if (choice(offered.name, &offered == &target()))
            choices_.layout = &offered == &targets_.front() ? "" : offered.name;
    ImGui::EndCombo();
}

void ExportDialog::sample_choices() {
    row("Rate");
    value_choice<std::size_t>("##rate", choices_.rate,
                              {{0, "As the scene"},
                               {44100, "44.1 kHz"},
                               {48000, "48 kHz"},
                               {88200, "88.2 kHz"},
                               {96000, "96 kHz"},
                               {192000, "192 kHz"}},
                              "Video and broadcast use 48 kHz, and CDs 44.1");
    row("Bits");
    const DisabledBy disabled(unless(format().has_bits, "This format has no bits to choose"));
    value_choice<std::size_t>(
        "##bits", choices_.bits,
        {{0, "The most that the format has"}, {16, "16 bits"}, {24, "24 bits"}, {32, "32 bits, float"}},
        "16 and 24 bits are dithered");
}

void ExportDialog::loudness_choice() {
    row("Loudness");
    const DisabledBy disabled(
        unless(target().playback.has_value(), "Objects get their loudness from their renderer"));
    if (int sets = choices_.lufs < 0 ? 1 : 0;
        segmented({"As it is", "Set"}, sets, "Meet a loudness, with true peaks under -1 dBTP", px(200)))
        choices_.lufs = sets != 0 ? -14 : 0;
    if (choices_.lufs < 0) {
        ImGui::SameLine();
        ImGui::SetNextItemWidth(-1);
        number_field("##lufs", choices_.lufs, {least_loudness.value, greatest_loudness.value, -14}, 0.1F,
                     "%.1f LUFS",
                     "Streaming services play at about -14 LUFS, and European broadcasts at -23");
    }
}

RenderSettings ExportDialog::settings() const {
    RenderSettings settings = render_settings_for(choices_, target(), picture_);
    if (const std::optional<TimeRange>& marked = workspace_->project().view.marked;
        marked && only_marked_ != 0) {
        settings.from = marked->start;
        settings.to = marked->end;
    }
    return settings;
}

bool ExportDialog::may_write(const fs::path& file) {
    try {
        if (const std::optional<Playback>& playback = target().playback)
            check_export(*playback, file, settings());
        else
            check_object_export(file, settings());
        return true;
    } catch (const Error& error) {
        refusal_ = error.what();
        if (const std::string folder = (file.parent_path() / "").string(); refusal_.starts_with(folder))
            refusal_.erase(0, folder.size());
        return false;
    }
}

void ExportDialog::start(const fs::path& file) {
    choices_.folder = file.parent_path();
    *remembered_ = choices_;
    workspace_->writer.export_to(
        file, "Exporting " + file.filename().string(),
        [file, settings = settings(), playback = target().playback](const Scene& scene,
                                                                    const Progress& progress) {
            return export_message(file, playback ? export_mix(scene, *playback, file, settings, progress)
                                                 : export_objects(scene, file, settings, progress));
        });
}

} // namespace acousma
