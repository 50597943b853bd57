#include "audio/files/sound_writer.hpp"

#include "audio/core/checksum.hpp"
#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/file_headers.hpp"
#include "audio/files/scratch_file.hpp"

#include <fmt/format.h>

#include <fstream>

#include <sys/stat.h>
#include <unistd.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

/// Nothing for plain mono or stereo; 0 for channels that are no surround layout.
std::optional<std::uint32_t> mask_to_state(const SoundFormat& format) {
    const std::uint32_t mask = mask_of(format.roles);
    const bool plain = format.channels <= 2 && (mask == 0 || mask == usual_mask(format.channels));
    return plain ? std::nullopt : std::optional(mask);
}

int container_for(const fs::path& file, const SoundFormat& format) {
    const std::string extension = extension_of(file);
    const bool huge = format.frames * format.channels * sizeof(float) > 0xFFFF0000U;
    if (extension == ".wav" || extension == ".amb")
        return huge ? SF_FORMAT_RF64 : mask_to_state(format) ? SF_FORMAT_WAVEX : SF_FORMAT_WAV;
    if (extension == ".flac")
        return SF_FORMAT_FLAC;
    if (extension == ".mp3" || extension == ".opus")
        return extension == ".mp3" ? SF_FORMAT_MPEG : SF_FORMAT_OGG;
    if (extension != ".aiff" && extension != ".aif")
        throw Error(file, "cannot be written: the name must end in .wav, .flac, .aiff, .mp3 or .opus");
    if (huge)
        throw Error(file, "cannot be written: AIFF ends at 4 GiB; use .wav");
    return SF_FORMAT_AIFF;
}

int encoding_for(int container, SampleFormat samples) {
    if (container == SF_FORMAT_MPEG)
        return SF_FORMAT_MPEG_LAYER_III;
    if (container == SF_FORMAT_OGG)
        return SF_FORMAT_OPUS;
    if (samples == SampleFormat::float32)
        return SF_FORMAT_FLOAT;
    return samples == SampleFormat::int16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24;
}

void write_tags(SNDFILE* file, const SoundFormat& format) {
    for (const auto& [tag, text] : sndfile_tags(format))
        if (!text->empty())
            sf_set_string(file, tag, text->c_str());
}

void name_channels(SNDFILE* file, const std::vector<SpeakerRole>& roles) {
    std::vector<int> map;
    map.reserve(roles.size());
    for (const SpeakerRole role : roles)
        if (const auto* known = std::ranges::find(sndfile_roles, role, &std::pair<SpeakerRole, int>::first);
            known != sndfile_roles.end())
            map.push_back(known->second);
    if (map.size() == roles.size())
        sf_command(file, SFC_SET_CHANNEL_MAP_INFO, map.data(), static_cast<int>(map.size() * sizeof(int)));
}

/// Some of libsndfile's encoders drop the result of their last writes, so the scratch file does the writing,
/// and remembers a failure. Null on failure, with the reason in `why`.
SndfileHandle open_on(ScratchFile& scratch, SF_INFO& info, std::string& why) {
    static constexpr auto descriptor = [](void* file) {
        return static_cast<ScratchFile*>(file)->descriptor();
    };
    static SF_VIRTUAL_IO calls{
        .get_filelen = [](void* file) -> sf_count_t {
            struct stat status {};
            return fstat(descriptor(file), &status) == 0 ? status.st_size : -1;
        },
        .seek = [](sf_count_t offset, int whence, void* file) -> sf_count_t {
            return lseek(descriptor(file), offset, whence);
        },
        .read = [](void* bytes, sf_count_t count, void* file) -> sf_count_t {
            return std::max<ssize_t>(read(descriptor(file), bytes, count), 0);
        },
        .write = [](const void* bytes, sf_count_t count, void* file) -> sf_count_t {
            static_cast<ScratchFile*>(file)->write(bytes, count);
            return count; // the failure is thrown from outside the library
        },
        .tell = [](void* file) -> sf_count_t { return lseek(descriptor(file), 0, SEEK_CUR); }};
    const std::scoped_lock lock(sndfile_opening());
    SndfileHandle handle(sf_open_virtual(&calls, SFM_WRITE, &info, &scratch));
    if (!handle)
        why = sf_strerror(nullptr);
    return handle;
}

/// Writes over some bytes of a scratch file.
void overwrite(const fs::path& file, std::size_t place, std::string_view bytes) {
    const std::shared_ptr<ScratchFile> scratch = scratch_file_at(file);
    lseek(scratch->descriptor(), static_cast<off_t>(place), SEEK_SET);
    scratch->write(bytes.data(), bytes.size());
}

std::string start_of_file(const fs::path& file, std::size_t count) {
    std::string bytes(count, '\0');
    std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes));
    return bytes;
}

/// libsndfile gives any 4, 6 or 8 channels a surround mask, and offers no way to say "unnamed".
/// A player would then send channel 4 of a ring of eight to the subwoofer.
void write_wave_mask(const fs::path& file, std::uint32_t mask) {
    if (const std::size_t chunk = start_of_file(file, 128).find("fmt "); chunk != std::string::npos)
        overwrite(file, chunk + 8 + channel_mask_place, bytes_of_number(mask, 4));
}

/// FLAC's tag for its channels (RFC 9639, 8.6.2).
std::string flac_mask_tag(std::uint32_t mask) {
    return fmt::format("WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x{:X}", mask);
}

/// libsndfile writes only tags that it knows. So it is given a licence of the right length, which is
/// overwritten afterwards.
constexpr std::string_view licence_key = "license=";

std::string placeholder_licence(std::uint32_t mask) {
    std::string text(flac_mask_tag(mask).size() - licence_key.size(), '?');
    return text;
}

void write_flac_mask(const fs::path& file, std::uint32_t mask) {
    const std::size_t at =
        start_of_file(file, 1 << 16).find(std::string(licence_key) + placeholder_licence(mask));
    if (at != std::string::npos)
        overwrite(file, at, flac_mask_tag(mask));
}

bool is_wave(int container) {
    return container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX || container == SF_FORMAT_RF64;
}

} // namespace

int writable_rate(const fs::path& file, int rate) {
    const std::string extension = extension_of(file);
    if (extension == ".mp3" && rate != 32000 && rate != 48000)
        return rate % 48000 == 0 ? 48000 : 44100;
    return extension == ".opus" ? 48000 : rate;
}

SoundWriter::SoundWriter(const fs::path& file, const SoundFormat& format)
    : pending_(file), rate_(format.rate), container_(container_for(file, format)),
      mask_(mask_to_state(format)) {
    const int container = container_;
    const bool flac = container == SF_FORMAT_FLAC;
    const SampleFormat samples = format.samples.value_or(flac ? SampleFormat::int24 : SampleFormat::float32);
    if (flac && (samples == SampleFormat::float32 || format.channels > 8))
        throw Error(file, "cannot be written: FLAC holds at most 8 channels, of 16 or 24 bits; use .wav");
    const bool lossy = container == SF_FORMAT_MPEG || container == SF_FORMAT_OGG;
    if (lossy && (format.channels > 2 || format.samples))
        throw Error(file, "cannot be written: MP3 and Opus hold two channels here, and have no bits to "
                          "choose; use .wav or .flac");
    if (!lossy && samples != SampleFormat::float32)
        steps_ = samples == SampleFormat::int16 ? 0x1p15 : 0x1p23;

    SF_INFO info{};
    info.samplerate = format.rate;
    info.channels = static_cast<int>(format.channels);
    info.format = container | encoding_for(container, samples);
    std::string why;
    file_ = open_on(*scratch_file_at(pending_.scratch()), info, why);
    if (!file_)
        throw Error(file, fmt::format("cannot be written: {}", why));
    write_tags(file_.get(), format);
    if (double compression = container == SF_FORMAT_MPEG ? 0.2 : 0.7; lossy) // about 190 and 160 kbit/s
        sf_command(file_.get(), SFC_SET_COMPRESSION_LEVEL, &compression, sizeof compression);
    // The PEAK chunk holds the time of day, and costs a pass over every sample.
    if (container != SF_FORMAT_RF64)
        sf_command(file_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
    if (mask_ && flac)
        sf_set_string(file_.get(), SF_STR_LICENSE, placeholder_licence(*mask_).c_str());
    if (mask_ && container == SF_FORMAT_AIFF && !format.roles.empty())
        name_channels(file_.get(), format.roles);
}

void SoundWriter::set_time_reference(Seconds since_midnight) {
    const auto samples = static_cast<std::uint64_t>(frames_in(since_midnight, rate_));
    SF_BROADCAST_INFO info{};
    info.time_reference_low = static_cast<std::uint32_t>(samples);
    info.time_reference_high = static_cast<std::uint32_t>(samples >> 32);
    if (is_wave(container_))
        sf_command(file_.get(), SFC_SET_BROADCAST_INFO, &info, sizeof info);
}

void SoundWriter::mark_b_format() {
    if (is_wave(container_))
        sf_command(file_.get(), SFC_WAVEX_SET_AMBISONIC, nullptr, SF_AMBISONIC_B_FORMAT);
}

void SoundWriter::write(const Buffer& block, std::size_t start, std::size_t count) {
    constexpr std::size_t most_frames = 1 << 15;
    for (std::size_t done = 0; done < count; done += most_frames) {
        const std::size_t frames = std::min(most_frames, count - done);
        interleaved_.resize(frames * block.channels());
        interleave(block, start + done, interleaved_);
        const auto wanted = static_cast<sf_count_t>(frames);
        const sf_count_t written = steps_ > 0 ? sf_writef_int(file_.get(), quantised().data(), wanted)
                                              : sf_writef_float(file_.get(), interleaved_.data(), wanted);
        scratch_file_at(pending_.scratch())->check();
        if (written != wanted)
            throw Error(pending_.target(), fmt::format("cannot be written: {}", sf_strerror(file_.get())));
    }
}

/// The dither is triangular and two steps wide. A sample that is already exact gets none, so silence stays
/// silent, and integer samples that were read from a file are written back unchanged.
std::vector<int> SoundWriter::quantised() {
    std::uniform_real_distribution<double> noise(-0.5, 0.5);
    std::vector<int> whole(interleaved_.size());
    std::ranges::transform(interleaved_, whole.begin(), [&](float sample) {
        double value = sample * steps_;
        if (value != std::floor(value))
            value = std::round(value + noise(dither_) + noise(dither_));
        return static_cast<int>(std::clamp(value, -steps_, steps_ - 1) * (0x1p31 / steps_));
    });
    return whole;
}

void SoundWriter::close() {
    if (!file_)
        return;
    if (const int status = sf_close(file_.release()); status != 0)
        throw Error(pending_.target(), fmt::format("cannot be written: {}", sf_error_number(status)));
    if (mask_ && is_wave(container_))
        write_wave_mask(pending_.scratch(), *mask_);
    if (mask_ && container_ == SF_FORMAT_FLAC)
        write_flac_mask(pending_.scratch(), *mask_);
    scratch_file_at(pending_.scratch())->check();
}

void SoundWriter::commit() {
    close();
    pending_.commit();
}

Decibels write_within_full_scale(SoundWriter& writer, const Clip& sound) {
    constexpr Frames block = 1 << 16;
    const auto block_at = [&](Frames start) {
        return sound.read(start, std::min(block, sound.frames() - start));
    };

    float highest = 1;
    for (Frames start = 0; start < sound.frames() && writer.has_ceiling(); start += block)
        highest = std::max(highest, peak(block_at(start).samples()));
    for (Frames start = 0; start < sound.frames(); start += block) {
        Buffer samples = block_at(start);
        apply_ramp(1 / highest, 1 / highest, samples.samples());
        writer.write(samples);
    }
    return decibels(1 / highest);
}

Decibels write_sound(const fs::path& file, const Clip& sound) {
    SoundWriter writer(file, {sound.rate(), sound.channels(), sound.frames()});
    const Decibels gain = write_within_full_scale(writer, sound);
    writer.commit();
    return gain;
}

Decibels write_sound(const fs::path& file, Buffer samples, int rate) {
    return write_sound(file, *clip_in_memory(std::move(samples), rate));
}

} // namespace acousma
