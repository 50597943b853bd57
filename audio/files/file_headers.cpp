#include "audio/files/file_headers.hpp"

#include "audio/core/checksum.hpp"
#include "audio/files/containers.hpp"
#include "audio/files/file_bytes.hpp"

#include <algorithm>
#include <cmath>

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::int64_t most_header_bytes = 1 << 16;
constexpr int most_chunks = 1000;

/// The start of a chunk of a WAV, RF64 or Wave64 file. Empty if there is none.
std::string wave_chunk(FileBytes& bytes, std::string_view name) {
    const bool wave64 = bytes.at(0, 4) == "riff" && bytes.at(24, 4) == "wave";
    if (!wave64 && bytes.at(8, 4) != "WAVE")
        return "";
    const std::int64_t header = wave64 ? 24 : 8;
    const std::int64_t alignment = wave64 ? 8 : 2;
    std::int64_t at = wave64 ? 40 : 12;
    for (int chunks = 0; chunks < most_chunks && at + header <= bytes.size(); ++chunks) {
        const std::string head = bytes.at(at, header);
        std::uint64_t stated = wave64 ? number_at(head, 16, 8) - header : number_at(head, 4, 4);
        if (head.starts_with("data") && bytes.at(12, 4) == "ds64")
            stated = number_at(bytes.at(28, 8), 0, 8);
        const auto size = static_cast<std::int64_t>(std::min<std::uint64_t>(stated, bytes.size()));
        if (head.starts_with(name))
            return bytes.at(at + header, std::min(size, most_header_bytes));
        at += header + (size + alignment - 1) / alignment * alignment;
    }
    return "";
}

/// Empty unless the format is extensible.
std::string extensible_format(FileBytes& bytes) {
    const std::string format = wave_chunk(bytes, "fmt ");
    return format.size() >= encoding_guid_place + 16 && number_at(format, 0, 2) == 0xFFFE ? format : "";
}

std::uint64_t big_endian(std::string bytes) {
    std::ranges::reverse(bytes);
    return number_at(bytes, 0, bytes.size());
}

/// The content of the first box called `name` in `range`.
ByteRange box_in(FileBytes& bytes, ByteRange range, std::string_view name) {
    for (std::int64_t at = range.first; at + 8 <= range.end;) {
        const std::string head = bytes.at(at, 16);
        const std::uint64_t short_size =
            big_endian(head.substr(0, 4)); // 1: a long one follows; 0: to the end
        const std::int64_t header = short_size == 1 ? 16 : 8;
        const auto room = static_cast<std::uint64_t>(range.end - at);
        const auto size = static_cast<std::int64_t>(std::min(short_size == 1   ? big_endian(head.substr(8))
                                                             : short_size == 0 ? room
                                                                               : short_size,
                                                             room));
        if (size < header)
            break;
        if (head.substr(4, 4) == name)
            return {at + header, at + size};
        at += size;
    }
    return {0, 0};
}

/// CAF's own tag for AmbiX, or the chunk of the AmbiX format, which is CAF without a layout.
bool is_ambix_caf(const std::string& start, std::size_t channels) {
    constexpr std::uint64_t acn_sn3d = 190;
    const std::size_t layout = start.find("chan");
    return start.starts_with("caff") &&
           (layout == std::string::npos ? channels > 8
                                        : big_endian(start.substr(layout, 14).erase(0, 12)) == acn_sn3d);
}

} // namespace

bool is_extensible_float_wave64(const fs::path& file) {
    constexpr std::uint64_t ieee_float = 3;
    FileBytes bytes(file);
    const std::string format = bytes.at(0, 4) == "riff" ? extensible_format(bytes) : "";
    return !format.empty() && number_at(format, encoding_guid_place, 4) == ieee_float;
}

std::optional<Seconds> time_reference_of(const fs::path& file) {
    constexpr std::size_t place = 338;
    FileBytes bytes(file);
    const std::string extension = wave_chunk(bytes, "bext");
    const std::string format = wave_chunk(bytes, "fmt ");
    if (extension.size() < place + 8 || format.size() < 8 || number_at(format, 4, 4) == 0)
        return {};
    return Seconds{static_cast<double>(number_at(extension, place, 8)) /
                   static_cast<double>(number_at(format, 4, 4))};
}

std::string ambix_comment(std::size_t channels) {
    return "AmbiX of order " + std::to_string(static_cast<int>(std::sqrt(channels)) - 1) + ": ACN, SN3D";
}

std::optional<ChannelLayout::Kind> ambisonics_named_in(std::string text) {
    const bool fuma = text.find("FuMa") != std::string::npos; // in any other case it is a word
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    if (text.find("ambix") != std::string::npos)
        return ChannelLayout::Kind::ambix;
    if (fuma || text.find("furse-malham") != std::string::npos)
        return ChannelLayout::Kind::furse_malham;
    return {};
}

ChannelLayout layout_in_header(const fs::path& file, std::size_t channels, const std::string& comment) {
    FileBytes bytes(file);
    const std::string format = extensible_format(bytes);
    if (channels > 2 && !format.empty() && format.substr(encoding_guid_place + 4, 12) == b_format_guid)
        return {ChannelLayout::Kind::furse_malham};
    const std::string start = channels > 2 ? bytes.at(0, most_header_bytes) : "";
    if (const auto side = static_cast<std::size_t>(std::sqrt(channels));
        side > 1 && side * side == channels) {
        if (const auto kind =
                ambisonics_named_in(comment + wave_chunk(bytes, "bext") + wave_chunk(bytes, "iXML")))
            return {*kind};
        if (is_ambix_caf(start, channels) || mp4_box(file, {"moov"}).find("SA3D") != std::string::npos)
            return {ChannelLayout::Kind::ambix};
    }
    if (!format.empty())
        return layout_of_mask(static_cast<std::uint32_t>(number_at(format, channel_mask_place, 4)), channels);
    constexpr std::string_view flac_tag = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=";
    if (const std::size_t at = start.find(flac_tag); start.starts_with("fLaC") && at != std::string::npos) {
        // The tag's length stands before it.
        const std::string tag = start.substr(at, number_at(start, at - 4, 4));
        if (tag.size() > flac_tag.size())
            return layout_of_mask(
                static_cast<std::uint32_t>(std::strtoul(&tag[flac_tag.size()], nullptr, 16)), channels);
    }
    return {};
}

std::string mp4_box(const fs::path& file, std::initializer_list<std::string_view> path) {
    constexpr std::int64_t most_bytes = 64 << 20;
    FileBytes bytes(file);
    if (bytes.at(4, 4) != "ftyp")
        return "";
    ByteRange range{0, bytes.size()};
    for (const std::string_view name : path)
        range = box_in(bytes, range, name);
    return bytes.at(range.first, std::min(range.end - range.first, most_bytes));
}

} // namespace acousma
