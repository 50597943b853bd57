#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace acousma {

/// The names of the stems of an MP4 file in Native Instruments' format, in the order of their tracks. They
/// are JSON in the box moov/udta/stem. None if the file has no such box. Throws `Error` if the JSON is
/// damaged.
std::vector<std::string> stem_names_in(const std::filesystem::path& file);

} // namespace acousma
