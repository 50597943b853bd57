#pragma once

#include "app/formats/lyrics.hpp"
#include "app/formats/picture_file.hpp"
#include "app/formats/tag_file.hpp"
#include "app/tasks/project.hpp"

#include <set>

namespace acousma {

/// What is shown of songs: the tags of those in the queue, and the open one's cover and lyrics. They are read
/// in the background.
class SongDetails {
public:
    explicit SongDetails(Jobs& jobs) : jobs_(&jobs) {}

    /// Null until it has been read. Only what is asked for is read, so a long queue costs nothing.
    const SongInfo* info_of(const std::filesystem::path& file);

    /// From the tags, or else from a picture beside the song, such as cover.jpg. Null if there is none.
    const std::shared_ptr<const ColourPicture>& cover() const noexcept { return cover_; }

    /// Where other programs can read that; empty if nowhere.
    const std::filesystem::path& cover_file() const noexcept { return cover_file_; }

    const Lyrics& lyrics() const noexcept { return lyrics_; }

    /// Call once a frame.
    void update(const Project& project);

private:
    Jobs* jobs_;
    std::map<std::filesystem::path, SongInfo> infos_;
    std::set<std::filesystem::path> wanted_;
    Id project_ = 0;
    std::shared_ptr<const ColourPicture> cover_;
    std::filesystem::path cover_file_;
    Lyrics lyrics_;
    Job reading_;
    Job decoding_;
};

/// The title of its tags, or else its file's name.
std::string title_of(const Project& project);

} // namespace acousma
