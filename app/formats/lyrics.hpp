#pragma once

#include "app/scene/tags.hpp"

#include <filesystem>

namespace acousma {

struct Lyrics {
    struct Line {
        Seconds time;
        std::string text;
    };

    std::vector<Line> lines; ///< in order
    bool timed = false;      ///< if not, every time is 0
};

/// Plain lines, or those of the LRC format: "[01:02.50]Words", with several stamps to a line, an "offset" and
/// stamps of single words allowed.
Lyrics parsed_lyrics(const std::string& text);

/// From a file of the song's name that ends in .lrc, or else from its tags.
Lyrics lyrics_of(const std::filesystem::path& song, const Tags& tags);

} // namespace acousma
