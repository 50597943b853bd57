#pragma once

#include "audio/core/units.hpp"
#include "audio/files/speaker_role.hpp"

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace acousma {

struct ChannelLayout;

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

    /// A stretch of sound that is missing from a damaged file. What follows it keeps its true time.
    struct Loss {
        Frames first;
        Frames count; ///< 0 for an end of unknown length
    };

    /// These two are complete once all has been read.
    const std::vector<Loss>& losses() const noexcept { return losses_; }

    /// If a stream's rate or channels change part-way, it is converted to the format that it began with. This
    /// is the format that would hold all of it without loss.
    const Format& widest() const noexcept { return widest_; }

    const Format& format() const noexcept { return format_; }

    /// What the library reports of the channels. By default it follows from `Format::speaker_mask`.
    virtual ChannelLayout channel_layout() const;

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

/// Opens FLAC of a known length, which libsndfile can read in less time than FFmpeg's libraries take to load.
/// It cannot locate damage: if it reports a loss, read the file again with those. Null for anything else.
std::unique_ptr<Decoder> open_flac_with_sndfile(const std::filesystem::path& file);

/// Opens any format that FFmpeg's libraries know, which includes all the compressed ones. Null if they do not
/// recognise the file. Throws `Error` for a video without sound. The rate and the channels are at least those
/// of `least`. `stream` is the index of a track; by default it is the one that a player would choose.
std::unique_ptr<Decoder> open_with_libav(const std::filesystem::path& file, const Decoder::Format& least,
                                         int stream = -1);

inline std::unique_ptr<Decoder> open_with_libav(const std::filesystem::path& file) {
    return open_with_libav(file, {});
}

} // namespace acousma
