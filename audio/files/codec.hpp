#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace acousma {

/// What FFmpeg's libraries encode for us.
enum class Codec { aac, ac3, eac3, flac };

/// The usual codec of a .m4a, .ac3, .eac3, .mp4 or .mkv file; nothing for any other.
std::optional<Codec> codec_of(const std::filesystem::path& file);

bool is_video_name(const std::filesystem::path& file);

std::string_view name_of(Codec codec);

/// `rate` if the codec has it, and otherwise a usual rate that it does have.
int encodable_rate(Codec codec, int rate);

} // namespace acousma
