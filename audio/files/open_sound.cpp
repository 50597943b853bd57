#include "audio/files/open_sound.hpp"

#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/decoder.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/spool.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <bit>
#include <mutex>
#include <optional>

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t block_frames = 1 << 15;

/// Beyond this a float sample is damage, not sound, and its square would overflow in analysis.
constexpr float largest_sample = 1e6F;

void silence_damage(std::span<float> samples) {
    if (peak(samples) <= largest_sample)
        return;
    for (float& sample : samples)
        sample = std::abs(sample) <= largest_sample ? sample : 0;
}

class FileClip : public Clip {
public:
    FileClip(fs::path file, std::unique_ptr<Decoder> decoder)
        : Clip(decoder->format().rate, decoder->format().channels, decoder->format().promised_frames),
          file_(std::move(file)), decoder_(std::move(decoder)) {}

private:
    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        const std::scoped_lock lock(mutex_);
        for (std::size_t done = 0; done < count; done += block_frames) {
            const std::size_t frames = std::min(block_frames, count - done);
            interleaved_.resize(frames * channels());
            if (!decoder_->seek(start + static_cast<Frames>(done)) || decoder_->read(interleaved_) != frames)
                throw Error(file_, "the file can no longer be read");
            silence_damage(interleaved_);
            deinterleave(interleaved_, out, offset + done);
        }
    }

    fs::path file_;
    std::unique_ptr<Decoder> decoder_;
    mutable std::vector<float> interleaved_;
    mutable std::mutex mutex_;
};

using StereoGains = std::array<float, 2>;

/// Each channel's share of left and right, after ITU-R BS.775: fronts whole, the rest 3 dB down.
/// Unnamed channels are taken for 5.1 when there are six, and otherwise go left and right in turn.
std::vector<StereoGains> fold_down_gains(const Decoder::Format& format) {
    constexpr float half_power = 0.70710678F;
    constexpr std::uint32_t left_bits = 0x9251;   // front, back, inner, side and top lefts
    constexpr std::uint32_t right_bits = 0x244A2; // their mirror images
    std::uint32_t mask = format.speaker_mask;
    if (static_cast<std::size_t>(std::popcount(mask)) != format.channels)
        mask = format.channels == 6 ? 0x3F : 0;
    std::vector<StereoGains> gains;
    for (std::size_t c = 0; c < format.channels; ++c, mask &= mask - 1) {
        const std::uint32_t bit = mask & (~mask + 1);
        const bool left = bit == 0 ? c % 2 == 0 : (bit & right_bits) == 0;
        const bool right = bit == 0 ? c % 2 == 1 : (bit & left_bits) == 0;
        const float gain = c < 2 ? 1 : half_power;
        gains.push_back({left ? gain : 0, right ? gain : 0});
    }
    return gains;
}

Buffer folded_down(const Buffer& block, const std::vector<StereoGains>& gains) {
    Buffer stereo(2, block.frames());
    for (std::size_t c = 0; c < block.channels(); ++c)
        for (std::size_t side = 0; side < 2; ++side)
            add_scaled(block[c], gains[c][side], stereo[side]);
    return stereo;
}

SharedClip decode_whole(Decoder& decoder, const Progress& progress) {
    const Decoder::Format& format = decoder.format();
    const auto gains = fold_down_gains(format);
    Spool spool(format.rate, std::min<std::size_t>(format.channels, 2));
    std::vector<float> interleaved(block_frames * format.channels);
    while (const std::size_t frames = decoder.read(interleaved)) {
        const auto samples = std::span(interleaved).first(frames * format.channels);
        silence_damage(samples);
        Buffer block(format.channels, frames);
        deinterleave(samples, block, 0);
        if (format.channels > 2)
            block = folded_down(block, gains);
        spool.append(block, frames);
        const Frames expected = std::max(format.expected_frames, spool.frames());
        progress.report(static_cast<double>(spool.frames()) / static_cast<double>(expected));
    }
    return spool.clip();
}

std::unique_ptr<Decoder> decoder_for(const fs::path& file) {
    require_readable(file);
    std::unique_ptr<Decoder> decoder = open_with_sndfile(file);
    if (!decoder)
        decoder = open_with_libav(file);
    if (!decoder)
        throw Error(file, "not a sound file of a known format, or its header is damaged");
    if (const int rate = decoder->format().rate; rate < lowest_rate || rate > highest_rate)
        throw Error(file, fmt::format("its sample rate, {} Hz, is outside {} to {} Hz", rate, lowest_rate,
                                      highest_rate));
    return decoder;
}

/// What is missing and where; the first few holes are enough.
std::vector<std::string> losses_in_words(const Decoder& decoder, Frames length) {
    constexpr std::size_t most_told = 4;
    const auto at = [&](Frames frame) { return duration_of(frame, decoder.format().rate).value; };
    std::vector<std::string> words;
    std::size_t holes = 0;
    for (const auto& [first, count] : decoder.losses())
        if (first >= length)
            words.push_back(fmt::format("it is cut short at {:.2f} s", at(first)) +
                            (count > 0 ? fmt::format(" of {:.2f} s", at(first + count)) : ""));
        else if (++holes <= most_told)
            words.push_back(fmt::format("the sound from {:.2f} to {:.2f} s is missing, and is left silent",
                                        at(first), at(first + count)));
    if (holes > most_told)
        words.push_back(fmt::format("it has {} such holes in all", holes));
    return words;
}

std::optional<OpenedSound> open_healthy_flac(const fs::path& file, const Progress& progress) {
    const std::unique_ptr<Decoder> decoder = open_flac_with_sndfile(file);
    if (!decoder)
        return {};
    const Decoder::Format& format = decoder->format();
    if (format.channels > 2 || format.rate < lowest_rate || format.rate > highest_rate)
        return {};
    const SharedClip clip = decode_whole(*decoder, progress);
    if (!decoder->losses().empty())
        return {};
    return OpenedSound{clip, "", format.comment, format.title, format.artist};
}

} // namespace

OpenedSound open_sound(const fs::path& file, const Progress& progress) {
    require_readable(file);
    if (auto sound = open_healthy_flac(file, progress))
        return std::move(*sound);
    std::unique_ptr<Decoder> decoder = decoder_for(file);
    const Decoder::Format format = decoder->format();
    OpenedSound sound{nullptr, "", format.comment, format.title, format.artist};
    if (!format.seekable || format.channels > 2)
        sound.clip = decode_whole(*decoder, progress);
    if (const Decoder::Format widest = decoder->widest();
        widest.rate <= highest_rate && (widest.rate > format.rate || widest.channels > format.channels))
        if (auto again = open_with_libav(file, widest))
            sound.clip = decode_whole(*(decoder = std::move(again)), progress);
    const Frames length = sound.clip ? sound.clip->frames() : format.promised_frames;
    if (length == 0)
        throw Error(file, "the file holds no audio");
    std::vector<std::string> words = losses_in_words(*decoder, length);
    if (format.channels > 2)
        words.push_back(fmt::format("its {} channels were folded down to stereo", format.channels));
    if (!words.empty())
        sound.notice = fmt::format("{}: {}", file.filename().string(), fmt::join(words, "; "));
    if (!sound.clip)
        sound.clip = std::make_shared<FileClip>(file, std::move(decoder));
    return sound;
}

SharedClip open_sound_track(const fs::path& file, int index, const Progress& progress) {
    require_readable(file);
    const std::unique_ptr<Decoder> decoder = open_with_libav(file, {}, index);
    const bool usable =
        decoder && decoder->format().rate >= lowest_rate && decoder->format().rate <= highest_rate;
    return usable ? decode_whole(*decoder, progress) : nullptr;
}

WholeSound read_whole_sound(const fs::path& file) {
    constexpr std::size_t most_samples = 500'000'000;
    const std::unique_ptr<Decoder> decoder = decoder_for(file);
    const Decoder::Format& format = decoder->format();
    std::vector<float> all;
    std::vector<float> block(block_frames * format.channels);
    while (const std::size_t frames = decoder->read(block)) {
        all.insert(all.end(), block.begin(),
                   block.begin() + static_cast<std::ptrdiff_t>(frames * format.channels));
        if (all.size() > most_samples)
            throw Error(file, "it is too long for this: over 2 GB of samples");
    }
    silence_damage(all);
    WholeSound sound{Buffer(format.channels, all.size() / format.channels), format.rate};
    if (all.empty())
        throw Error(file, "the file holds no audio");
    deinterleave(all, sound.samples, 0);
    return sound;
}

} // namespace acousma
