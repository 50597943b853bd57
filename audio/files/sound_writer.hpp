#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/clip.hpp"
#include "audio/core/units.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/sndfile_handle.hpp"

#include <optional>
#include <random>
#include <vector>

namespace acousma {

enum class SampleFormat { float32, int24, int16 };

struct SoundFormat {
    int rate = 0;
    std::size_t channels = 0;
    Frames frames = 0;                     ///< how many will be written: past 4 GiB a WAV becomes RF64
    std::optional<SampleFormat> samples{}; ///< by default float, or 24 bits for FLAC
    std::vector<SpeakerRole> roles{};      ///< one a channel, or empty if the channels have no standard names
    std::string comment{};                 ///< for its tags, as are the next two
    std::string title{};
    std::string artist{};
};

/// `rate` if the file's format supports it. Otherwise, for MP3 or Opus, a usual rate that it does support.
int writable_rate(const std::filesystem::path& file, int rate);

/// Writes a WAV, AIFF, FLAC, MP3 or Opus file, by the extension. The file appears on `commit()`, whole.
/// Integer samples are dithered, and clip rather than wrap. Every failure throws `Error`.
class SoundWriter {
public:
    SoundWriter(const std::filesystem::path& file, const SoundFormat& format);

    void write(const Buffer& block) { write(block, 0, block.frames()); }
    void write(const Buffer& block, std::size_t start, std::size_t count);

    bool has_ceiling() const noexcept { return steps_ > 0; }

    // These two are for WAV, and other formats ignore them. Call them before the first write.

    /// Makes it a Broadcast WAV whose first sample was at `since_midnight`.
    void set_time_reference(Seconds since_midnight);

    /// Marks its channels as Furse-Malham B-format.
    void mark_b_format();

    /// Where the file is until `commit`. It may be changed there after `close`.
    const std::filesystem::path& scratch() const noexcept { return pending_.scratch(); }

    /// Completes the scratch file. Close every file of a set before committing the first.
    void close();
    void commit();

private:
    std::vector<int> quantised();

    PendingFile pending_;
    SndfileHandle file_;
    int rate_;
    int container_;
    std::optional<std::uint32_t> mask_; // of the channels; it is written after closing
    double steps_ = 0;                  // from zero to full scale; 0 for float
    std::minstd_rand dither_{1};        // a fixed seed, so that exports are repeatable
    std::vector<float> interleaved_;
};

/// Writes all of a sound. Where the format cannot pass full scale and the sound does, all of it is turned
/// down by the gain that is returned.
Decibels write_within_full_scale(SoundWriter& writer, const Clip& sound);

/// The same for a whole file in one go.
Decibels write_sound(const std::filesystem::path& file, const Clip& sound);
Decibels write_sound(const std::filesystem::path& file, Buffer samples, int rate);

} // namespace acousma
