#pragma once

#include "audio/core/clip.hpp"
#include "audio/core/progress.hpp"

#include <filesystem>
#include <string>

namespace acousma {

inline constexpr int lowest_rate = 4000;
inline constexpr int highest_rate = 384000;

struct OpenedSound {
    SharedClip clip;
    std::string notice;  ///< what the user should know about how it was read; often empty
    std::string comment; ///< from its tags, as are the next two
    std::string title{};
    std::string artist{};
};

/// Opens any supported sound file as a mono or stereo clip. Plain samples are read in place; a
/// compressed file is decoded to a `Spool`. More than two channels are folded down, and samples that
/// are not finite read as silence. Throws `Error` for an unreadable, empty or truncated file.
OpenedSound open_sound(const std::filesystem::path& file, const Progress& progress = {});

struct WholeSound {
    Buffer samples;
    int rate = 0;
};

/// Every channel of a file, in memory. Throws `Error` as `open_sound` does, or past 2 GB of samples.
WholeSound read_whole_sound(const std::filesystem::path& file);

} // namespace acousma
