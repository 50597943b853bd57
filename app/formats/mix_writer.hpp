#pragma once

// A rendered mix in any of the forms that it is delivered in.

#include "app/scene/tags.hpp"
#include "audio/files/encoder.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

/// What is asked of a file, beyond what its name says.
struct Delivery {
    std::optional<SampleFormat> samples{};
    std::optional<int> rate{};    ///< Hz
    bool split = false;           ///< the name is that of a folder, for a mono WAV file for each loudspeaker
    std::optional<Codec> codec{}; ///< these two are for a video
    std::optional<Picture> picture{};
};

/// The rate that was asked for, or else the nearest to `own` that the format has. Throws `Error` if it does
/// not have the one that was asked for.
int delivery_rate(const std::filesystem::path& file, const Delivery& delivery, int own);

/// The files that a split mix consists of, with the channel of each, counted from 0.
std::vector<std::pair<std::size_t, std::filesystem::path>> split_files(const std::filesystem::path& folder,
                                                                       const Playback& playback);

/// Nothing appears before `commit`. Every failure throws `Error`.
class MixWriter {
public:
    MixWriter() = default;
    MixWriter(const MixWriter&) = delete;
    MixWriter& operator=(const MixWriter&) = delete;
    virtual ~MixWriter() = default;

    virtual void write(const Buffer& block, std::size_t first, std::size_t count) = 0;

    /// Ends the sound. If the coding is lossy, it returns what a player will get.
    virtual SharedClip close() = 0;

    virtual void commit() = 0;

    /// What could not be kept, a sentence each.
    virtual std::vector<std::string> notices() const { return {}; }
};

/// Throws `Error`, naming a format that would do, if this one cannot hold what is asked.
std::unique_ptr<MixWriter> open_mix_writer(const std::filesystem::path& file, const Delivery& delivery,
                                           const Playback& playback, int rate, Frames frames,
                                           const Tags& tags);

} // namespace acousma
