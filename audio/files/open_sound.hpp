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
/// are not finite read as silence. All that a damaged file still has is read, at its true time, and the
/// notice says what is missing. Throws `Error` for a file that is unreadable or holds no sound.
OpenedSound open_sound(const std::filesystem::path& file, const Progress& progress = {});

/// One of the tracks of a file that has several, by its index. Null if there is no such sound track.
SharedClip open_sound_track(const std::filesystem::path& file, int index, const Progress& progress = {});

struct WholeSound {
    Buffer samples;
    int rate = 0;
};

/// Every channel of a file, in memory. Throws `Error` as `open_sound` does, or past 2 GB of samples.
WholeSound read_whole_sound(const std::filesystem::path& file);

} // namespace acousma
