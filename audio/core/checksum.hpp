#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace acousma {

/// The CRC-32 of zlib, PNG and Ethernet.
std::uint32_t crc32(std::string_view bytes);

/// The lowest `count` bytes of a number, the least significant first.
inline std::string bytes_of_number(std::uint64_t number, std::size_t count) {
    std::string bytes;
    for (; bytes.size() < count; number >>= 8)
        bytes.push_back(static_cast<char>(number));
    return bytes;
}

/// The inverse of `bytes_of_number`. The bytes must lie within `bytes`.
inline std::uint64_t number_at(std::string_view bytes, std::size_t first, std::size_t count) {
    std::uint64_t number = 0;
    while (count-- > 0)
        number = number << 8 | static_cast<unsigned char>(bytes[first + count]);
    return number;
}

} // namespace acousma
