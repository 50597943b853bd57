#include "audio/files/codec.hpp"

#include "audio/files/pending_file.hpp"

#include <algorithm>
#include <array>

namespace acousma {

std::optional<Codec> codec_of(const std::filesystem::path& file) {
    const std::string ending = extension_of(file);
    if (ending == ".m4a" || ending == ".mp4")
        return Codec::aac;
    if (ending == ".ac3" || ending == ".eac3")
        return ending == ".ac3" ? Codec::ac3 : Codec::eac3;
    return ending == ".mkv" ? std::optional(Codec::flac) : std::nullopt;
}

bool is_video_name(const std::filesystem::path& file) {
    return extension_of(file) == ".mkv" || extension_of(file) == ".mp4";
}

std::string_view name_of(Codec codec) {
    constexpr std::array<std::string_view, 4> names{"AAC", "AC-3", "E-AC-3", "FLAC"};
    return names.at(static_cast<std::size_t>(codec));
}

int encodable_rate(Codec codec, int rate) {
    constexpr std::array common{32000, 44100, 48000};
    constexpr std::array aac_only{8000, 11025, 12000, 16000, 22050, 24000, 64000, 88200, 96000};
    if (codec == Codec::flac || std::ranges::count(common, rate) > 0 ||
        (codec == Codec::aac && std::ranges::count(aac_only, rate) > 0))
        return rate;
    return rate % 11025 == 0 ? 44100 : 48000;
}

} // namespace acousma
