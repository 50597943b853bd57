#include "app/formats/playlist_file.hpp"

#include "app/formats/file_uri.hpp"
#include "app/formats/json.hpp"
#include "app/formats/text_file.hpp"

#include <sstream>

namespace acousma {
namespace fs = std::filesystem;

bool is_playlist_file(const fs::path& file) {
    return extension_of(file) == ".m3u" || extension_of(file) == ".m3u8";
}

std::vector<fs::path> load_playlist(const fs::path& file, Notices& notices) {
    std::string text = read_text_file(file);
    if (text.find('\0') != std::string::npos)
        throw Error(file, "this is not a playlist: it is not text");
    std::ranges::replace(text, '\r', '\n');
    std::vector<fs::path> songs;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines >> std::ws, line);) {
        line.erase(line.find_last_not_of(" \t") + 1);
        if (line.starts_with('#'))
            continue;
        std::error_code ignored;
        if (const fs::path local = path_of_uri(line); !local.empty())
            songs.push_back(local);
        else if (line.find("://") != std::string::npos)
            notices.push_back(file.filename().string() + ": " + line +
                              " is not a file on this computer, and is left out");
        else // older players write Windows' code page
            songs.push_back(
                path_in(file, fs::exists(path_in(file, line), ignored) ? line : utf8_or_windows_1252(line)));
    }
    return songs;
}

} // namespace acousma
