#pragma once

#include "audio/files/libav_container.hpp"

#include <map>
#include <vector>

namespace acousma {

/// Copies a video into a new file, packet for packet: its picture, its sound tracks and its chapters, and
/// those of its subtitles and attachments that the new file can hold. Time 0 of the new file is the first
/// sample that `read_sound` gives, so a new track that starts at 0 is in step.
class VideoCopy {
public:
    /// `track` is as in `SoundChoice`. Throws `Error` if the file has no picture.
    VideoCopy(const std::filesystem::path& video, std::optional<std::size_t> track);

    // Before the header is written. Both throw `Error` for a stream that the output cannot hold.
    void add_picture(AVFormatContext& output);
    void add_the_rest(AVFormatContext& output);

    /// What had to be left out, a sentence each.
    const std::vector<std::string>& notices() const noexcept { return notices_; }

    /// Writes on until `time`, and returns FFmpeg's status.
    int copy_until(Seconds time, AVFormatContext& output);

private:
    void add_stream(const AVStream& stream, AVFormatContext& output);
    void add_chapters(AVFormatContext& output) const;
    std::int64_t origin_in(AVRational time_base) const;

    std::filesystem::path file_;
    LibavContainer input_;
    Seconds origin_; // on the video's clock
    Seconds reached_{-1};
    std::map<int, int> places_; // of its streams in the output
    std::vector<std::string> notices_;
    LibavOwned<AVPacket, &Libav::av_packet_free> packet_{libav().av_packet_alloc()};
};

} // namespace acousma
