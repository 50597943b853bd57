#include "app/tasks/sound_files.hpp"

#include <set>

namespace acousma {
namespace fs = std::filesystem;
namespace {

std::set<fs::path> visible_entries(const fs::path& folder) {
    std::error_code ignored;
    std::set<fs::path> entries(fs::directory_iterator(folder, ignored), {});
    std::erase_if(entries, [](const fs::path& entry) { return entry.filename().string().starts_with('.'); });
    return entries;
}

/// Whether `separate` wrote it, or the window did when it saved a scene.
bool holds_stems(const fs::path& folder) {
    constexpr std::string_view ending = "-stems";
    const std::string name = folder.string();
    std::error_code ignored;
    return fs::exists(folder / "scene.json", ignored) ||
           (name.ends_with(ending) &&
            fs::exists(name.substr(0, name.size() - ending.size()) + ".json", ignored));
}

} // namespace

std::vector<std::string> sound_extensions() {
    return {".wav", ".rf64", ".w64",  ".bwf", ".amb", ".aif", ".aiff", ".caf",  ".flac",
            ".ogg", ".oga",  ".opus", ".mp3", ".m4a", ".aac", ".ac3",  ".eac3", ".wma",
            ".wv",  ".ape",  ".mka",  ".mp4", ".m4v", ".mov", ".mkv",  ".webm", ".avi"};
}

std::vector<fs::path> sound_files_in(const fs::path& folder) {
    std::vector<fs::path> sounds;
    for (std::error_code ignored; const fs::path& file : visible_entries(folder))
        if (std::ranges::count(sound_extensions(), extension_of(file)) > 0 &&
            !fs::is_directory(file, ignored))
            sounds.push_back(file);
    return sounds;
}

std::vector<fs::path> subfolders_of(const fs::path& folder) {
    std::vector<fs::path> folders;
    for (std::error_code ignored; const fs::path& entry : visible_entries(folder))
        if (fs::is_directory(entry, ignored))
            folders.push_back(entry);
    return folders;
}

std::vector<fs::path> sound_files_under(const fs::path& folder, Notices& notices) {
    std::vector<fs::path> sounds;
    std::set<fs::path> seen; // a link may lead back
    std::error_code ignored;
    for (std::vector waiting{folder}; !waiting.empty();) {
        const fs::path next = waiting.back();
        waiting.pop_back();
        if (!seen.insert(fs::canonical(next, ignored)).second)
            continue;
        std::ranges::copy(sound_files_in(next), std::back_inserter(sounds));
        std::vector<fs::path> entries = subfolders_of(next);
        std::ranges::reverse(entries);
        for (const fs::path& entry : entries)
            if (holds_stems(entry))
                notices.push_back(entry.string() + " holds the stems of a scene, so it is left out");
            else
                waiting.push_back(entry);
    }
    return sounds;
}

} // namespace acousma
