#pragma once

#include "audio/core/clip.hpp"

#include <filesystem>

namespace acousma {

/// Collects sound of any length on the disk, so that memory does not grow with it. The file is in the
/// user's cache folder and has no name: the system frees it with the last reader, even after a crash.
/// Past the cache's size limit, or on a full disk, appending throws `Error`.
class Spool {
public:
    Spool(int rate, std::size_t channels);

    /// Appends the first `count` frames of `block`.
    void append(const Buffer& block, std::size_t count);
    Frames frames() const noexcept { return frames_; }

    /// What has been appended so far.
    SharedClip clip() const;

    class File;

private:
    std::shared_ptr<File> file_;
    int rate_;
    std::size_t channels_;
    Frames frames_ = 0;
};

/// Acousma's folder under an XDG base: `variable` if it is set, else `fallback` in the home folder.
std::filesystem::path xdg_folder(const char* variable, const char* fallback);

} // namespace acousma
