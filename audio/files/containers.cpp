#include "audio/files/containers.hpp"

#include "audio/core/checksum.hpp"
#include "audio/files/file_bytes.hpp"

#include <algorithm>

namespace acousma {
namespace {

std::int64_t after_id3_tag(FileBytes& bytes) {
    const std::string header = bytes.at(0, 10);
    std::int64_t size = 0;
    for (const char seven_bits : header.substr(6))
        size = size << 7 | (seven_bits & 127);
    return header.starts_with("ID3") ? size + ((header[5] & 0x10) != 0 ? 20 : 10) : 0;
}

bool chunk_or_tag_starts_at(FileBytes& bytes, std::int64_t at) {
    const std::string header = bytes.at(at, 8);
    const bool named = std::ranges::all_of(header.substr(0, 4), [](char c) { return c >= ' ' && c <= '~'; });
    return header.starts_with("ID3") || header.starts_with("TAG") || header == "APETAGEX" ||
           (named && at + 8 + static_cast<std::int64_t>(number_at(header, 4, 4)) <= bytes.size() + 1);
}

} // namespace

OggChain ogg_chain_of(const std::filesystem::path& file) {
    constexpr std::size_t header_size = 27;
    constexpr int first_page = 2;
    constexpr int last_page = 4;
    FileBytes bytes(file);
    OggChain chain;
    std::int64_t at = after_id3_tag(bytes);
    if (bytes.at(at, 4) != "OggS")
        return chain;
    for (bool beginning = false; at < bytes.size(); at = bytes.next("OggS", at)) {
        const std::string page = bytes.at(at, header_size + 255);
        if (chain.links.empty() || ((page[5] & first_page) != 0 && !beginning))
            chain.links.push_back({at, at});
        beginning = (page[5] & first_page) != 0;
        at += header_size;
        for (const char lace : page.substr(header_size, static_cast<unsigned char>(page[header_size - 1])))
            at += 1 + static_cast<unsigned char>(lace);
        chain.links.back().end = std::min(at, bytes.size());
        chain.cut_short = (page[5] & last_page) == 0 || at > bytes.size();
    }
    return chain;
}

bool has_stale_wav_size(const std::filesystem::path& file) {
    FileBytes bytes(file);
    if (bytes.at(0, 4) != "RIFF" || bytes.at(8, 4) != "WAVE")
        return false;
    std::int64_t at = 12;
    for (int chunks = 0; chunks < 1000 && at + 8 <= bytes.size(); ++chunks) {
        const std::string header = bytes.at(at, 8);
        const auto size = static_cast<std::int64_t>(number_at(header, 4, 4));
        at += 8 + size;
        if (header.starts_with("data")) // not every writer pads an odd size
            return bytes.size() - at > 8 && !chunk_or_tag_starts_at(bytes, at) &&
                   !chunk_or_tag_starts_at(bytes, at + size % 2);
        at += size % 2;
    }
    return false;
}

} // namespace acousma
