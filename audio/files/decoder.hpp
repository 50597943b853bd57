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

    /// Sound that the file should have had. All that follows a hole is at its true time.
    struct Loss {
        Frames first;
        Frames count; ///< 0 for an end of unknown length
    };

    /// These two are complete once all has been read.
    const std::vector<Loss>& losses() const noexcept { return losses_; }

    /// A stream that changes on the way is converted to how it began. This is the format that would lose
    /// nothing.
    const Format& widest() const noexcept { return widest_; }

    const Format& format() const noexcept { return format_; }

    /// Reads the next frames and returns how many; 0 at the end.
    virtual std::size_t read(std::span<float> interleaved) = 0;

    /// False if the decoder could not go there.
    virtual bool seek(Frames /*frame*/) { return false; }

protected:
    Format format_;
    Format widest_;
    std::vector<Loss> losses_;
};

/// Plain samples, as in WAV, RF64, AIFF and CAF, which libsndfile can read in place. Null for anything else.
std::unique_ptr<Decoder> open_with_sndfile(const std::filesystem::path& file);

/// FLAC of a known length, which libsndfile has read before FFmpeg's libraries would have loaded. It cannot
/// say where damage lies: any loss means only that the file must be read again. Null for anything else.
std::unique_ptr<Decoder> open_flac_with_sndfile(const std::filesystem::path& file);

/// Whatever FFmpeg's libraries know, and so all that is compressed. Null if they know it as nothing; throws
/// `Error` for a video without sound. The rate and the channels are at least those of `least`.
/// `stream` is the index of a track; by default it is the one that a player would choose.
std::unique_ptr<Decoder> open_with_libav(const std::filesystem::path& file, const Decoder::Format& least,
                                         int stream = -1);

inline std::unique_ptr<Decoder> open_with_libav(const std::filesystem::path& file) {
    return open_with_libav(file, {});
}

} // namespace acousma
