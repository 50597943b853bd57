#pragma once

// What a file's header declares, where the decoding libraries do not report it.

#include "audio/core/units.hpp"
#include "audio/files/channel_layout.hpp"

#include <filesystem>
#include <optional>
#include <string>

namespace acousma {

/// The end of the GUID that marks a WAVE file as Furse-Malham B-format. Its first four bytes are the
/// encoding. encoding.
inline constexpr std::string_view b_format_guid{"\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\x00\x00\x00", 12};

/// Where these lie in an extensible `fmt ` chunk, in bytes from the start of its content.
inline constexpr std::size_t channel_mask_place = 20;
inline constexpr std::size_t encoding_guid_place = 24;

/// Whether it is a Wave64 file with floats in the extensible format.
bool is_extensible_float_wave64(const std::filesystem::path& file);

/// A Broadcast WAV's time reference (EBU Tech 3285): when its first sample was, since midnight.
std::optional<Seconds> time_reference_of(const std::filesystem::path& file);

/// Unstated unless the header says more than the decoders pass on. `comment` is the file's, from its tags.
ChannelLayout layout_in_header(const std::filesystem::path& file, std::size_t channels,
                               const std::string& comment);

/// The comment by which a file of that many channels says that it is AmbiX.
std::string ambix_comment(std::size_t channels);

/// Whether a text says that the sound is AmbiX or Furse-Malham, as recorders do for want of a standard field.
std::optional<ChannelLayout::Kind> ambisonics_named_in(std::string text);

/// The content of a box of an MP4 file, by its path, such as {"moov", "udta", "stem"}. Empty if there is
/// none.
std::string mp4_box(const std::filesystem::path& file, std::initializer_list<std::string_view> path);

} // namespace acousma
