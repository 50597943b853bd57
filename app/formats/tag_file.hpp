#pragma once

// Tags in sound files, through TagLib.

#include "app/scene/tags.hpp"
#include "audio/files/sound_writer.hpp"

namespace acousma {

/// None if the file has none, or cannot be read. Those that describe the file and not its music, such as the
/// encoder's name, are left out. A file that has tags but no title is given its name for one.
Tags read_tags(const std::filesystem::path& file);

/// What a list of songs shows. It is quick to read, and empty where the file does not say.
struct SongInfo {
    std::string title{};
    std::string artist{};
    std::string album{};
    std::pair<int, int> place{}; ///< the disc and the track, from 1
    Seconds length{};
    int rate = 0;
};

SongInfo read_song_info(const std::filesystem::path& file);

/// Adds tags to the closed `scratch` file of a writer, whose format `target` tells. Throws `Error`.
void write_tags(const std::filesystem::path& scratch, const std::filesystem::path& target, const Tags& tags);

/// A `SoundWriter` that also writes tags: ID3v2.4 in MP3, WAV and AIFF, and Vorbis comments in FLAC and Opus.
class TaggedWriter : public SoundWriter {
public:
    TaggedWriter(const std::filesystem::path& file, const SoundFormat& format, Tags tags);

    /// Completes the file and its tags, and lets it appear. Throws `Error`.
    void commit();

private:
    std::filesystem::path target_;
    Tags tags_;
};

} // namespace acousma
