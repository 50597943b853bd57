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
        folder_ = answer->parent_path();
        name_ = answer->filename().string();
        confirmed_ = *answer; // but not a file that has this name and an extension
        if (const auto chosen = resolve(request)) {
            request.chosen(*chosen);
            return true;
        }
    }
    show(request);
    if (answer) {
        name_ = answer->filename().string();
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
    accepted |= button(!confirmed_.empty()                ? "Replace"
                       : request.purpose == Purpose::open ? "Open"
                                                          : "Save",
                       "");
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
    if (chosen)
        request.chosen(*chosen);
}

/// True if a file was chosen by a double click.
bool FileDialog::draw_entries(const Request& request) {
    ImGui::PushStyleColor(ImGuiCol_ChildBg, colour::floor);
    begin_child("entries", {0, -2 * ImGui::GetFrameHeightWithSpacing()}, true);
    std::optional<Entry> picked;
    bool accepted = false;
    for (const Entry& entry : entries_) {
        if (choice(entry.is_file ? entry.name : entry.name + "/", entry.name == name_))
            picked = entry;
        accepted |= entry.name == name_ && ImGui::IsItemHovered() &&
                    ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left);
    }
    ImGui::EndChild();
    ImGui::PopStyleColor();
    if (picked && picked->is_file)
        name_ = picked->name;
    else if (picked)
        enter(folder_ / picked->name, request);
    return accepted;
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
        if (!is_listed(path, request))
            path += request.extensions.front();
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
