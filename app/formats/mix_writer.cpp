#include "app/formats/mix_writer.hpp"

#include "app/formats/stem_files.hpp"
#include "app/formats/tag_file.hpp"
#include "app/scene/speaker_labels.hpp"
#include "audio/core/error.hpp"
#include "audio/files/file_headers.hpp"
#include "audio/files/output_set.hpp"
#include "audio/files/read_sound.hpp"

#include <fmt/format.h>

#include <list>

namespace acousma {
namespace fs = std::filesystem;
namespace {

SharedClip decoded(const fs::path& scratch) {
    return read_sound(scratch, {.all_channels = true}).clip;
}

class SoundFileWriter : public MixWriter {
public:
    SoundFileWriter(const fs::path& file, const SoundFormat& format, const Tags& tags)
        : writer_(file, format, tags),
          is_lossy_(extension_of(file) == ".mp3" || extension_of(file) == ".opus") {}

    void write(const Buffer& block, std::size_t first, std::size_t count) override {
        writer_.write(block, first, count);
    }
    SharedClip close() override {
        writer_.close();
        return is_lossy_ ? decoded(writer_.scratch()) : nullptr;
    }
    void commit() override { writer_.commit(); }

private:
    TaggedWriter writer_;
    bool is_lossy_;
};

class EncodedWriter : public MixWriter {
public:
    EncodedWriter(const fs::path& file, const SoundFormat& format, Codec codec,
                  const std::optional<Picture>& picture, Tags tags)
        : encoder_(file, format, codec, picture), file_(file), is_lossy_(codec != Codec::flac),
          tags_(std::move(tags)) {}

    void write(const Buffer& block, std::size_t first, std::size_t count) override {
        encoder_.write(block, first, count);
    }
    SharedClip close() override {
        encoder_.close();
        return is_lossy_ ? decoded(encoder_.scratch()) : nullptr;
    }
    void commit() override {
        encoder_.close();
        if (extension_of(file_) == ".m4a") // AC-3 has no tags, and a video keeps its own
            write_tags(encoder_.scratch(), file_, tags_);
        encoder_.commit();
    }
    std::vector<std::string> notices() const override { return encoder_.notices(); }

private:
    Encoder encoder_;
    fs::path file_;
    bool is_lossy_;
    Tags tags_;
};

class SplitWriter : public MixWriter {
public:
    SplitWriter(const fs::path& folder, const SoundFormat& format, const Playback& playback, const Tags& tags)
        : folder_(folder) {
        for (const auto& [channel, file] : split_files(folder, playback)) {
            channels_.push_back(channel);
            writers_.emplace_back(file, SoundFormat{format.rate, 1, format.frames, format.samples}, tags);
        }
    }

    void write(const Buffer& block, std::size_t first, std::size_t count) override {
        Buffer mono(1, count);
        for (auto channel = channels_.begin(); TaggedWriter & writer : writers_) {
            std::ranges::copy(block[*channel++].subspan(first, count), mono[0].begin());
            writer.write(mono);
        }
    }
    SharedClip close() override { return nullptr; }
    void commit() override {
        OutputSet together;
        std::ranges::for_each(writers_, &TaggedWriter::commit);
        together.commit();
    }

private:
    PendingFolder folder_;
    std::vector<std::size_t> channels_;
    std::list<TaggedWriter> writers_;
};

std::string channel_name(const Speaker& speaker) {
    if (const std::string own = labels_of(speaker).name; !own.empty())
        return safe_file_name(own);
    using enum SpeakerRole;
    static const std::map<SpeakerRole, std::string> names{{left, "Left"},
                                                          {right, "Right"},
                                                          {centre, "Centre"},
                                                          {low_frequency, "LFE"},
                                                          {back_left, "Back left"},
                                                          {back_right, "Back right"},
                                                          {back_centre, "Back centre"},
                                                          {side_left, "Side left"},
                                                          {side_right, "Side right"},
                                                          {top_front_left, "Top front left"},
                                                          {top_front_right, "Top front right"},
                                                          {top_back_left, "Top back left"},
                                                          {top_back_right, "Top back right"}};
    return names.contains(speaker.role) ? names.at(speaker.role)
           : speaker.subwoofer          ? "Subwoofer"
                                        : "Loudspeaker";
}

std::optional<Codec> codec_for(const fs::path& file, const Delivery& delivery) {
    if (delivery.split)
        return {};
    return delivery.codec ? delivery.codec : codec_of(file);
}

} // namespace

int delivery_rate(const fs::path& file, const Delivery& delivery, int own) {
    const int wanted = delivery.rate.value_or(own);
    const std::optional<Codec> codec = codec_for(file, delivery);
    const int rate = codec            ? encodable_rate(*codec, wanted)
                     : delivery.split ? wanted
                                      : writable_rate(file, wanted);
    if (delivery.rate && rate != wanted)
        throw Error(file,
                    fmt::format("cannot be written at {} Hz in this format; use {} Hz, or .wav or .flac",
                                wanted, rate));
    return rate;
}

std::vector<std::pair<std::size_t, fs::path>> split_files(const fs::path& folder, const Playback& playback) {
    std::map<std::size_t, std::string> names;
    if (playback.on_headphones())
        names = {{0, "Left"}, {1, "Right"}};
    else if (playback.layout)
        for (const Speaker& speaker : playback.layout->speakers)
            names[speaker.channel - 1] = channel_name(speaker);
    else
        for (std::size_t channel = 0; channel < playback.channels(); ++channel)
            names[channel] = fmt::format("ACN {}", channel);
    std::vector<std::pair<std::size_t, fs::path>> files;
    files.reserve(names.size());
    for (const auto& [channel, name] : names)
        files.emplace_back(channel, folder / fmt::format("{:0{}} {}.wav", channel + 1,
                                                         playback.channels() > 99 ? 3 : 2, name));
    return files;
}

std::unique_ptr<MixWriter> open_mix_writer(const fs::path& file, const Delivery& delivery,
                                           const Playback& playback, int rate, Frames frames,
                                           const Tags& tags) {
    const bool is_video = is_video_name(file) && !delivery.split;
    if (is_video && !delivery.picture)
        throw Error(file,
                    "cannot be written: there is no video to take the picture from; for sound alone use "
                    ".m4a or .flac");
    if (!is_video && (delivery.codec || delivery.picture))
        throw Error(file, "cannot be written: a picture and a choice of codec need .mkv or .mp4");
    SoundFormat format{.rate = rate,
                       .channels = playback.channels(),
                       .frames = frames,
                       .samples = delivery.samples,
                       .roles =
                           playback.channels() > 2 ? playback.channel_roles() : std::vector<SpeakerRole>(),
                       .comment = playback.ambisonic_order > 0 ? ambix_comment(playback.channels()) : ""};
    if (delivery.split)
        return std::make_unique<SplitWriter>(file, format, playback, tags);
    if (const std::optional<Codec> codec = codec_for(file, delivery)) {
        format.title = is_video ? tags.text("TITLE") : "";
        return std::make_unique<EncodedWriter>(file, format, *codec, delivery.picture, tags);
    }
    constexpr auto endings =
        std::to_array<std::string_view>({".wav", ".flac", ".aiff", ".aif", ".mp3", ".opus"});
    if (extension_of(file) == ".amb")
        throw Error(file, "that ending is for Furse-Malham B-format, which is not rendered; use .wav");
    if (std::ranges::count(endings, extension_of(file)) == 0)
        throw Error(file,
                    "cannot be written: the name must end in .wav, .flac, .aiff, .mp3, .opus, .m4a, .ac3, "
                    ".eac3, .mkv or .mp4");
    return std::make_unique<SoundFileWriter>(file, format, tags);
}

} // namespace acousma
