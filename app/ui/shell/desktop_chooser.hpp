#pragma once

// The desktop's own file choosers. Each waits for the user, so call it off the window's thread. It gives no
// paths if the user cancels or `stop` is set, and nothing if the desktop lacks that chooser.

#include "app/ui/shell/file_request.hpp"

#include <optional>
#include <stop_token>

namespace acousma {

using ChooserAnswer = std::optional<std::vector<std::filesystem::path>>;

/// Through the XDG desktop portal.
ChooserAnswer ask_portal(const FileRequest& request, const std::filesystem::path& folder,
                         const std::stop_token& stop);

/// Through zenity or kdialog.
ChooserAnswer ask_dialog_program(const FileRequest& request, const std::filesystem::path& folder,
                                 const std::stop_token& stop);

/// "*.wav" and "*.WAV" for each of the request's extensions.
inline std::vector<std::string> patterns_of(const FileRequest& request) {
    std::vector<std::string> patterns;
    for (std::string extension : request.extensions) {
        patterns.push_back("*" + extension);
        for (char& letter : extension)
            letter = static_cast<char>(std::toupper(letter));
        patterns.push_back("*" + extension);
    }
    return patterns;
}

} // namespace acousma
