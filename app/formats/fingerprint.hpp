#pragma once

#include <filesystem>
#include <string>

namespace acousma {

/// A short text that changes when the file does: its size and a checksum. Empty if it cannot be read.
/// With `most_bytes`, only so much of its start is read.
std::string fingerprint_of(const std::filesystem::path& file, std::uintmax_t most_bytes = UINTMAX_MAX);

} // namespace acousma
