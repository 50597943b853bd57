#pragma once

#include "audio/files/codec.hpp"
#include "audio/files/sound_writer.hpp"

namespace acousma {

/// A video whose picture and old sound go into the new file.
struct Picture {
    std::filesystem::path video;
    std::optional<std::size_t> track{}; ///< that the new sound was made from, as in `SoundChoice`
};

/// Writes a file that `codec_of` knows, through FFmpeg's libraries. It appears on `commit()`, whole. Every
/// failure throws `Error`, and the constructor does so for whatever the format cannot hold.
class Encoder {
public:
    /// A video needs a `picture`. The new sound is its first sound track, and is named `format.title`.
    Encoder(const std::filesystem::path& file, const SoundFormat& format, Codec codec,
            const std::optional<Picture>& picture = {});
    Encoder(const Encoder&) = delete;
    Encoder& operator=(const Encoder&) = delete;
    ~Encoder();

    std::vector<std::string> notices() const;

    void write(const Buffer& block, std::size_t start, std::size_t count);

    // As for a `SoundWriter`.
    const std::filesystem::path& scratch() const noexcept { return pending_.scratch(); }
    void close();
    void commit();

private:
    struct Streams;

    void open_codec(const SoundFormat& format, Codec codec);
    void send_frame();
    void write_packets();
    void check(int status) const;

    PendingFile pending_;
    std::unique_ptr<Streams> streams_;
    Buffer waiting_; // for a frame to be full
    std::size_t filled_ = 0;
    Frames sent_ = 0;
};

} // namespace acousma
