#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>

namespace acousma {

/// The bytes of a file, read at any place.
class FileBytes {
public:
    explicit FileBytes(const std::filesystem::path& file)
        : stream_(file, std::ios::binary),
          size_(static_cast<std::int64_t>(std::filesystem::file_size(file))) {}

    std::int64_t size() const noexcept { return size_; }

    /// Past the end they are zero.
    std::string at(std::int64_t first, std::size_t count) {
        std::string bytes(count, '\0');
        stream_.clear();
        stream_.seekg(first).read(bytes.data(), static_cast<std::streamsize>(count));
        return bytes;
    }

    /// The end of the file if there is none.
    std::int64_t next(std::string_view mark, std::int64_t from) {
        constexpr std::int64_t step = 4096;
        for (; from < size_; from += step)
            if (const std::size_t found = at(from, step + mark.size()).find(mark); found != std::string::npos)
                return from + static_cast<std::int64_t>(found);
        return size_;
    }

private:
    std::ifstream stream_;
    std::int64_t size_;
};

} // namespace acousma
