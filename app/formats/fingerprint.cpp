#include "app/formats/fingerprint.hpp"

#include "audio/core/checksum.hpp"

#include <fmt/format.h>

#include <fstream>

namespace acousma {

std::string fingerprint_of(const std::filesystem::path& file, std::uintmax_t most_bytes) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    std::ifstream stream;
    if (!error) // opening a pipe would wait
        stream.open(file, std::ios::binary);
    if (!stream.is_open())
        return {};
    std::string block(1 << 20, '\0');
    std::string sums;
    for (std::uintmax_t done = 0;
         done < most_bytes && stream.read(block.data(), std::ssize(block)).gcount() > 0; done += block.size())
        sums += bytes_of_number(crc32(std::string_view(block).substr(0, stream.gcount())), 4);
    return fmt::format("{}-{:08x}", size, crc32(sums));
}

} // namespace acousma
