#include "audio/files/open_sound.hpp"

#include "audio/core/error.hpp"
#include "audio/core/samples.hpp"
#include "audio/files/decoder.hpp"
#include "audio/files/file_headers.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/read_sound.hpp"
#include "audio/files/spool.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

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
            const bool in_place = channels() == 1;
            interleaved_.resize(in_place ? 0 : frames * channels());
            const auto samples = in_place ? out[0].subspan(offset + done, frames) : std::span(interleaved_);
            if (!decoder_->seek(start + static_cast<Frames>(done)) || decoder_->read(samples) != frames)
                throw Error(file_, "the file can no longer be read");
            silence_damage(samples);
            if (!in_place)
                deinterleave(samples, out, offset + done);
        }
    }

    fs::path file_;
    std::unique_ptr<Decoder> decoder_;
    mutable std::vector<float> interleaved_;
    mutable std::mutex mutex_;
};

ChannelLayout layout_of(const Decoder& decoder, const fs::path& file) {
    const ChannelLayout stated = layout_in_header(file, decoder.format().channels, decoder.format().comment);
    return stated.kind == ChannelLayout::Kind::unstated ? decoder.channel_layout() : stated;
}

/// Nothing for one or two channels.
std::optional<FoldDown> fold_down_for(const Decoder& decoder, const fs::path& file) {
    const std::size_t channels = decoder.format().channels;
    return channels > 2 ? std::optional(FoldDown(layout_of(decoder, file), channels)) : std::nullopt;
}

SharedClip decode_whole(Decoder& decoder, const std::optional<FoldDown>& fold_down,
                        const Progress& progress) {
    const Decoder::Format& format = decoder.format();
    Spool spool(format.rate, fold_down ? 2 : format.channels);
    std::vector<float> interleaved(block_frames * format.channels);
    while (const std::size_t frames = decoder.read(interleaved)) {
        const auto samples = std::span(interleaved).first(frames * format.channels);
        silence_damage(samples);
        Buffer block(format.channels, frames);
        deinterleave(samples, block, 0);
        if (fold_down)
            block = (*fold_down)(block);
        spool.append(block, frames);
        const Frames expected = std::max(format.expected_frames, spool.frames());
        progress.report(static_cast<double>(spool.frames()) / static_cast<double>(expected));
    }
    return spool.clip();
}

std::unique_ptr<Decoder> decoder_for(const fs::path& file, int stream = -1) {
    require_readable(file);
    std::unique_ptr<Decoder> decoder = stream < 0 ? open_with_sndfile(file) : nullptr;
    if (!decoder)
        decoder = open_with_libav(file, {}, stream);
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
    const SharedClip clip = decode_whole(*decoder, {}, progress);
    if (!decoder->losses().empty())
        return {};
    return OpenedSound{clip, "", format.comment, format.title, format.artist};
}

/// The index of the stream that has the sound track of that number.
int stream_of_track(const fs::path& file, std::size_t number) {
    const std::vector<SoundTrack> tracks = contents_of(file).tracks;
    if (number >= 1 && number <= tracks.size())
        return tracks.size() > 1 ? tracks[number - 1].stream : -1;
    if (tracks.empty())
        return -1; // opening it will say what is wrong
    throw Error(file,
                fmt::format("there is no sound track {}: it has {}", number,
                            tracks.size() == 1 ? "only one" : fmt::format("tracks 1 to {}", tracks.size())));
}

void note_tracks(ReadSound& sound, const fs::path& file, int stream) {
    std::vector<SoundTrack> tracks = contents_of(file).tracks;
    const auto read = std::ranges::find_if(tracks, [&](const SoundTrack& track) {
        return stream < 0 ? track.is_default : track.stream == stream;
    });
    if (tracks.size() < 2 || read == tracks.end())
        return;
    sound.track = 1 + read - tracks.begin();
    sound.is_default_track = read->is_default;
    sound.tracks = std::move(tracks);
}

std::string tracks_in_words(const ReadSound& sound) {
    std::vector<std::string> others;
    for (std::size_t k = 0; k < sound.tracks.size(); ++k)
        if (k + 1 != sound.track)
            others.push_back(fmt::format("track {} ({})", k + 1, sound.tracks[k].description));
    return fmt::format("sound track {} ({}) was read, and not {}", sound.track,
                       sound.tracks[sound.track - 1].description, fmt::join(others, " or "));
}

} // namespace

OpenedSound open_sound(const fs::path& file, const Progress& progress) {
    return static_cast<OpenedSound&&>(read_sound(file, {}, progress));
}

ReadSound read_sound(const fs::path& file, const SoundChoice& choice, const Progress& progress) {
    require_readable(file);
    const int stream = choice.track ? stream_of_track(file, *choice.track) : -1;
    if (auto sound = open_healthy_flac(file, progress))
        return {std::move(*sound)};
    std::unique_ptr<Decoder> decoder = decoder_for(file, stream);
    const Decoder::Format format = decoder->format();
    ReadSound sound{{nullptr, "", format.comment, format.title, format.artist}, layout_of(*decoder, file)};
    const auto fold_down = choice.all_channels ? std::nullopt : fold_down_for(*decoder, file);
    if (!format.seekable)
        note_tracks(sound, file, stream);
    if (!format.seekable || fold_down)
        sound.clip = decode_whole(*decoder, fold_down, progress);
    if (const Decoder::Format widest = decoder->widest();
        widest.rate <= highest_rate && (widest.rate > format.rate || widest.channels > format.channels))
        if (auto again = open_with_libav(file, widest, stream))
            sound.clip = decode_whole(*(decoder = std::move(again)), fold_down, progress);
    const Frames length = sound.clip ? sound.clip->frames() : format.promised_frames;
    if (length == 0)
        throw Error(file, "the file holds no audio");
    std::vector<std::string> words = losses_in_words(*decoder, length);
    sound.is_folded = fold_down.has_value();
    if (fold_down)
        words.push_back(fold_down->description());
    if (!sound.tracks.empty() && !choice.track)
        words.push_back(tracks_in_words(sound));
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
    return usable ? decode_whole(*decoder, fold_down_for(*decoder, file), progress) : nullptr;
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
