#include "app/ui/shell/file_dialog.hpp"

#include "app/ui/shell/widgets.hpp"
#include "audio/files/pending_file.hpp"

#include <algorithm>
#include <utility>

namespace acousma {
namespace fs = std::filesystem;
namespace {

fs::path home_folder() {
    const char* home = std::getenv("HOME");
    return home != nullptr ? home : "/";
}

bool is_listed(const fs::path& file, const FileDialog::Request& request) {
    return std::ranges::find(request.extensions, extension_of(file)) != request.extensions.end();
}

void hand_over(const std::vector<fs::path>& files, const FileRequest& request) {
    if (request.chosen_several)
        request.chosen_several(files);
    else
        request.chosen(files.front());
}

} // namespace

void FileDialog::ask(Request request) {
    if (std::error_code ignored; folder_.empty())
        folder_ = fs::current_path(ignored);
    if (const char* chosen = std::getenv("ACOUSMA_FILE_CHOOSER");
        chosen != nullptr && chosen == std::string("own"))
        return show(std::move(request));
    std::packaged_task<ChooserAnswer(std::stop_token)> task(
        [request, folder = folder_](const std::stop_token& stop) {
            const ChooserAnswer answer = ask_portal(request, folder, stop);
            return answer ? answer : ask_dialog_program(request, folder, stop);
        });
    asked_ = Asked{std::move(request), task.get_future(), std::jthread(std::move(task))};
}

bool FileDialog::poll() {
    if (!asked_ || asked_->answer.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
        return false;
    const ChooserAnswer answer = asked_->answer.get();
    const Request request = std::move(asked_->request);
    asked_.reset();
    if (answer && answer->empty())
        return true;
    if (answer) {
        folder_ = answer->front().parent_path();
        name_ = answer->front().filename().string();
        confirmed_ = answer->front(); // but not a file that has this name and an extension
        if (const auto chosen = resolve(request)) {
            hand_over(answer->size() > 1 ? *answer : std::vector{*chosen}, request);
            return true;
        }
    }
    show(request);
    if (answer) {
        name_ = answer->front().filename().string();
        resolve(request);
    }
    return true;
}

void FileDialog::show(Request request) {
    enter(folder_, request);
    name_ = request.suggested_name;
    request_ = std::move(request);
    wants_focus_ = true;
    cancelled_ = false;
}

void FileDialog::enter(const fs::path& folder, const Request& request) {
    std::error_code error;
    folder_ = fs::weakly_canonical(folder, error);
    entries_.clear();
    several_.clear();
    anchor_ = 0;
    confirmed_.clear();
    for (fs::directory_iterator entry(folder_, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        std::error_code ignored;
        const bool is_file = !entry->is_directory(ignored);
        const std::string name = entry->path().filename().string();
        if (!name.starts_with('.') && (!is_file || is_listed(name, request)))
            entries_.push_back({is_file, name});
    }
    std::ranges::sort(entries_, {}, [](const Entry& entry) { return std::tie(entry.is_file, entry.name); });
    remark_ = error ? error.message() : "";
}

void FileDialog::draw() {
    if (!request_)
        return;
    const Request request = *request_;
    if (!begin_dialog(request.title.c_str(), {680, 480}))
        return;
    if (button("Up", "The folder above"))
        enter(folder_.parent_path(), request);
    ImGui::SameLine();
    if (button("Home", "Your home folder"))
        enter(home_folder(), request);
    ImGui::SameLine();
    label(folder_.string(), colour::quiet);
    bool accepted = draw_entries(request);

    row(request.purpose == Purpose::folder ? "Folder" : "Name or path");
    if (std::exchange(wants_focus_, false))
        ImGui::SetKeyboardFocusHere();
    accepted |=
        text_field("##name", name_, ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    if (ImGui::IsItemEdited())
        several_.clear();
    const auto verb = std::array{"Open", "Save", "Choose"}[static_cast<std::size_t>(request.purpose)];
    accepted |= button(confirmed_.empty() ? verb : "Replace",
                       request.chosen_several ? "Ctrl or Shift with a click picks several files" : "");
    ImGui::SameLine();
    cancelled_ |= button("Cancel", "");
    ImGui::SameLine();
    label(remark_, colour::warning);

    const std::optional<fs::path> chosen = accepted ? resolve(request) : std::nullopt;
    if (chosen || cancelled_) {
        request_.reset();
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
    if (!chosen)
        return;
    std::vector<fs::path> files;
    files.reserve(several_.size());
    for (const std::size_t entry : several_)
        files.push_back(folder_ / entries_[entry].name);
    hand_over(files.size() > 1 ? files : std::vector{*chosen}, request);
}

/// True if a file was chosen by a double click.
bool FileDialog::draw_entries(const Request& request) {
    ImGui::PushStyleColor(ImGuiCol_ChildBg, colour::floor);
    begin_child("entries", {0, -2 * ImGui::GetFrameHeightWithSpacing()}, true);
    std::optional<std::size_t> picked;
    bool accepted = false;
    for (std::size_t e = 0; e < entries_.size(); ++e) {
        const Entry& entry = entries_[e];
        if (choice(entry.is_file ? entry.name : entry.name + "/",
                   entry.name == name_ || several_.contains(e)))
            picked = e;
        accepted |= entry.name == name_ && ImGui::IsItemHovered() &&
                    ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left);
    }
    ImGui::EndChild();
    ImGui::PopStyleColor();
    if (picked)
        pick(*picked, request);
    return accepted;
}

void FileDialog::pick(std::size_t entry, const Request& request) {
    if (!entries_[entry].is_file)
        return enter(folder_ / entries_[entry].name, request);
    if (request.purpose == Purpose::folder) // its files are listed only to be seen
        return;
    const bool extends = request.chosen_several && ImGui::GetIO().KeyShift && !several_.empty();
    if (!request.chosen_several || !ImGui::GetIO().KeyCtrl)
        several_.clear();
    if (!extends)
        anchor_ = entry;
    if (extends || several_.erase(entry) == 0)
        for (std::size_t e = std::min(anchor_, entry); e <= std::max(anchor_, entry); ++e)
            several_.insert(e);
    name_ = several_.empty() ? "" : entries_[*several_.begin()].name;
    remark_ = several_.size() > 1 ? std::to_string(several_.size()) + " files" : "";
}

/// What the typed name means, or nothing if the dialog should stay open.
std::optional<fs::path> FileDialog::resolve(const Request& request) {
    std::error_code ignored;
    fs::path path = name_.starts_with("~/") ? home_folder() / name_.substr(2) : folder_ / name_;
    wants_focus_ = true;
    if (request.purpose == Purpose::folder)
        return path;
    if (fs::is_directory(path, ignored)) {
        enter(path, request);
        name_ = request.suggested_name;
        return std::nullopt;
    }
    if (request.purpose == Purpose::save) {
        const std::optional<fs::path> whole = name_to_save(path, request.extensions);
        if (!whole) {
            confirmed_.clear();
            remark_ = unwritable_ending(path, request.extensions);
            return std::nullopt;
        }
        path = *whole;
        if (fs::exists(path, ignored) && std::exchange(confirmed_, path) != path) {
            remark_ = path.filename().string() + " exists. Replace it?";
            return std::nullopt;
        }
    } else if (!fs::exists(path, ignored)) {
        remark_ = "There is no " + path.filename().string() + " there.";
        return std::nullopt;
    }
    folder_ = path.parent_path();
    return path;
}

} // namespace acousma
