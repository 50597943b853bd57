#pragma once

#include <filesystem>
#include <string>

namespace acousma {

/// As "file:///music/a%20song.flac". It can hold any name, UTF-8 or not.
std::string uri_of(const std::filesystem::path& file);

/// Empty unless it is the URI of a file on this computer.
std::filesystem::path path_of_uri(std::string_view uri);

} // namespace acousma
