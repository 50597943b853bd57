#pragma once

#include "audio/core/progress.hpp"

#include <cstdint>
#include <filesystem>
#include <string>

namespace acousma {

/// Fetches `url` into `file` through libcurl, which follows redirects and the usual proxy variables. It goes
/// on from what the file already holds, also when the connection breaks. Throws `Error` if that fails, or if
/// more than `most_bytes` come; the progress is a share of those.
void download(const std::string& url, const std::filesystem::path& file, std::uint64_t most_bytes,
              const Progress& progress);

/// In lower-case hexadecimal.
std::string sha256_of(const std::filesystem::path& file);

} // namespace acousma
