#include "audio/files/containers.hpp"
#include "audio/files/decoder.hpp"
#include "audio/files/file_headers.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/sndfile_handle.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace acousma {
namespace {

/// libsndfile opens a file that was cut short as if it were whole, and says so only in its log:
/// "data : 88200 (should be 1000)" for a chunk.
bool log_shows_truncation(SNDFILE* file, std::uintmax_t file_size) {
    std::string log(16384, '\0');
    log.resize(sf_command(file, SFC_GET_LOG_INFO, log.data(), static_cast<int>(log.size())));
    if (const std::size_t ds64 = log.find("Riff size : "); ds64 != std::string::npos) // RF64
        return std::strtoull(&log[ds64 + 12], nullptr, 10) > file_size;
    std::istringstream lines(log);
    for (std::string line; std::getline(lines, line);) {
        const std::size_t note = line.find("(should be ");
        if (note == std::string::npos || !(line.starts_with("data :") || line.starts_with(" SSND :")))
            continue;
        const long long claimed = std::strtoll(&line[line.find(':') + 1], nullptr, 10);
        const long long present = std::strtoll(&line[note + 11], nullptr, 10);
        // Programs that write to a pipe cannot know the size, and put a number near a 32-bit limit.
        const bool placeholder =
            (claimed >= 0x7F000000 && claimed <= 0x80000000LL) || claimed >= 0xFFFFF000LL;
        if (claimed > present + 1 && !placeholder)
            return true;
    }
    return false;
}

/// CAF and AIFF name each channel, in any order.
ChannelLayout mapped_layout(SNDFILE* file, int channels) {
    std::vector<int> map(channels);
    if (sf_command(file, SFC_GET_CHANNEL_MAP_INFO, map.data(), static_cast<int>(map.size() * sizeof(int))) ==
        0)
        return {};
    if (map.front() == SF_CHANNEL_MAP_AMBISONIC_B_W && channels > 2)
        return {ChannelLayout::Kind::furse_malham};
    ChannelLayout layout{ChannelLayout::Kind::loudspeakers};
    for (const int name : map) {
        const auto* known = std::ranges::find(sndfile_roles, name, &std::pair<SpeakerRole, int>::second);
        layout.roles.push_back(known == sndfile_roles.end() ? SpeakerRole::unnamed : known->first);
    }
    return mask_of(layout.roles) == 0 ? ChannelLayout() : layout;
}

class SndfileDecoder : public Decoder {
public:
    SndfileDecoder(SndfileHandle file, const SF_INFO& info, bool cut_short)
        : file_(std::move(file)), layout_(mapped_layout(file_.get(), info.channels)) {
        const Frames frames = info.frames == SF_COUNT_MAX ? 0 : info.frames;
        format_ = {.rate = info.samplerate,
                   .channels = static_cast<std::size_t>(info.channels),
                   .speaker_mask = mask_of(layout_.roles),
                   .expected_frames = frames,
                   .promised_frames = frames,
                   .seekable = info.seekable != 0};
        if (cut_short)
            losses_.push_back({frames, 0});
        for (const auto& [tag, text] : sndfile_tags(format_))
            if (const char* found = sf_get_string(file_.get(), tag))
                *text = found;
    }

    std::size_t read(std::span<float> interleaved) override {
        return sf_readf_float(file_.get(), interleaved.data(),
                              static_cast<sf_count_t>(interleaved.size() / format_.channels));
    }

    bool seek(Frames frame) override { return sf_seek(file_.get(), frame, SEEK_SET) == frame; }

    ChannelLayout channel_layout() const override { return layout_; }

protected:
    SndfileHandle file_;

private:
    ChannelLayout layout_;
};

class FlacDecoder : public SndfileDecoder {
public:
    FlacDecoder(SndfileHandle file, const SF_INFO& info) : SndfileDecoder(std::move(file), info, false) {}

    std::size_t read(std::span<float> interleaved) override {
        const std::size_t frames = losses_.empty() ? SndfileDecoder::read(interleaved) : 0;
        left_ -= static_cast<Frames>(frames);
        if (sf_error(file_.get()) != SF_ERR_NO_ERROR || (frames == 0 && left_ != 0))
            losses_.push_back({0, 0});
        return frames;
    }

private:
    Frames left_ = format_.promised_frames;
};

/// One stream, and not several end to end, of which libsndfile would read only the first.
bool is_one_flac(const std::filesystem::path& file) {
    constexpr std::uintmax_t most_bytes = 32 << 20; // a longer file takes more time than loading FFmpeg
    std::ifstream stream(file, std::ios::binary);
    std::string bytes(4, '\0');
    if (!stream.read(bytes.data(), 4) || bytes != "fLaC" || std::filesystem::file_size(file) > most_bytes)
        return false;
    bytes.resize(std::filesystem::file_size(file) - 4);
    return stream.read(bytes.data(), std::ssize(bytes)) && bytes.find("fLaC") == std::string::npos;
}

/// libsndfile must not even open an MP3, also inside a WAV file, because its decoder prints warnings.
bool starts_like_mpeg(const std::filesystem::path& file) {
    std::array<char, 22> start{};
    std::ifstream(file, std::ios::binary).read(start.data(), start.size());
    const std::string_view bytes(start.data(), start.size());
    const bool plain = bytes.starts_with("RIFF") || bytes.starts_with("FORM"); // else it goes by the name
    return (extension_of(file) == ".mp3" && !plain) || bytes.starts_with("ID3") || start[0] == '\xFF' ||
           (bytes.substr(8, 8) == "WAVEfmt " && start[20] == 0x55);
}

} // namespace

std::unique_ptr<Decoder> open_with_sndfile(const std::filesystem::path& file) {
    // libsndfile 1.2.0 takes extensible Wave64 floats for integers.
    if (starts_like_mpeg(file) || has_stale_wav_size(file) || is_extensible_float_wave64(file))
        return nullptr;
    SF_INFO info{};
    SndfileHandle handle = open_sndfile(file, SFM_READ, info);
    if (!handle || (info.format & SF_FORMAT_SUBMASK) > SF_FORMAT_DOUBLE ||
        (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC)
        return nullptr;
    const bool cut_short = log_shows_truncation(handle.get(), std::filesystem::file_size(file));
    return std::make_unique<SndfileDecoder>(std::move(handle), info, cut_short);
}

std::unique_ptr<Decoder> open_flac_with_sndfile(const std::filesystem::path& file) {
    SF_INFO info{};
    SndfileHandle handle = is_one_flac(file) ? open_sndfile(file, SFM_READ, info) : nullptr;
    if (!handle || info.frames <= 0 || info.frames == SF_COUNT_MAX)
        return nullptr;
    return std::make_unique<FlacDecoder>(std::move(handle), info);
}

} // namespace acousma
