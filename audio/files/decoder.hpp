#pragma once

#include "audio/core/units.hpp"
#include "audio/files/speaker_role.hpp"

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace acousma {

/// A sound file read from start to end by one library. `open_sound` chooses among these.
class Decoder {
public:
    struct Format {
        int rate = 0;
        std::size_t channels = 0;
        std::uint32_t speaker_mask = 0; ///< `SpeakerRole` bits; 0 if the file does not say
        Frames expected_frames = 0;     ///< may be a guess; 0 if there is none
        Frames promised_frames = 0;     ///< a file that ends before this is truncated
        bool seekable = false;          ///< plain samples: `seek` is exact and costs nothing
        std::string comment{};          ///< from its tags, as are the next two
        std::string title{};
        std::string artist{};
    };

    Decoder() = default;
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;
    virtual ~Decoder() = default;

    const Format& format() const noexcept { return format_; }

    /// Reads the next frames and returns how many; 0 at the end.
    virtual std::size_t read(std::span<float> interleaved) = 0;

    /// False if the decoder could not go there.
    virtual bool seek(Frames /*frame*/) { return false; }

protected:
    Format format_;
};

/// WAV, RF64, AIFF, CAF, FLAC, Ogg and Opus, through libsndfile. Null if the file is none of them.
std::unique_ptr<Decoder> open_with_sndfile(const std::filesystem::path& file);

/// MP3, M4A and whatever else FFmpeg's libraries know. Null if they find no audio.
std::unique_ptr<Decoder> open_with_libav(const std::filesystem::path& file);

} // namespace acousma
