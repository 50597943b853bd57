#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace acousma {

struct SoundTrack {
    int stream = 0;          ///< its index among all the file's streams, pictures too
    bool is_default = false; ///< a player would choose it
    std::string description; ///< its title, language and channels
};

/// What a file holds beside its samples, as FFmpeg's libraries see it.
struct FileContents {
    std::vector<SoundTrack> tracks;
    std::vector<std::pair<std::string, std::string>> tags; ///< by FFmpeg's names
    std::string cover;                                     ///< the bytes of a JPEG or PNG file
    bool has_picture = false;                              ///< it is a video
};

/// Empty if the file is of no known kind.
FileContents contents_of(const std::filesystem::path& file);

} // namespace acousma
