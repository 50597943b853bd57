#pragma once

#include "audio/core/units.hpp"
#include "audio/files/containers.hpp"
#include "audio/files/libav.hpp"

#include <memory>
#include <optional>

namespace acousma {

/// Owns a libav object, whose release functions all take the address of the pointer.
template <class T, auto release>
struct LibavRelease {
    void operator()(T* object) const { (libav().*release)(&object); }
};
template <class T, auto release>
using LibavOwned = std::unique_ptr<T, LibavRelease<T, release>>;

/// The frames of a file's sound track, as FFmpeg decodes them.
class LibavTrack {
public:
    /// `wanted` is a stream's index. Null if the file is of no known kind, or lacks that. Throws `Error` for
    /// a video without sound.
    static std::unique_ptr<LibavTrack> open(const std::filesystem::path& file, std::optional<ByteRange> range,
                                            int wanted = -1);

    /// Null at the end. It lasts until the next call.
    AVFrame* next();

    /// How much is missing just before that frame.
    Seconds hole() const noexcept { return hole_; }

    /// How long after the picture the sound starts; 0 if there is no picture. Ask after the first frame.
    Seconds lead_in() const;

    /// The duration that the file states, which may include the encoder's padding; 0 if it states none.
    Seconds duration() const;
    bool duration_is_guessed() const {
        return container_->duration_estimation_method == AVFMT_DURATION_FROM_BITRATE;
    }

    /// Empty if there is none.
    std::string tag(const char* key) const;

private:
    bool send_packet();
    void note_junk();
    void place_frame();

    LibavOwned<AVFormatContext, &Libav::avformat_close_input> container_;
    LibavOwned<AVCodecContext, &Libav::avcodec_free_context> codec_;
    LibavOwned<AVPacket, &Libav::av_packet_free> packet_{libav().av_packet_alloc()};
    LibavOwned<AVFrame, &Libav::av_frame_free> frame_{libav().av_frame_alloc()};
    const AVStream* stream_ = nullptr;
    bool drained_ = false;
    bool untimed_ = false; // its frames have no timestamps, so a gap shows only as junk bytes
    bool padded_ = false;  // the decoder leaves the encoder's padding on the end

    Seconds played_;
    Seconds hole_;
    std::optional<Seconds> first_stamp_;
    std::int64_t next_byte_ = -1;
    std::int64_t good_bytes_ = 0;
    std::int64_t junk_bytes_ = 0; // since the last frame
};

} // namespace acousma
