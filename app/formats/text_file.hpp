#pragma once

#include <filesystem>
#include <string>

namespace acousma {

/// A whole text file as UTF-8, without a byte-order mark. UTF-16 is converted, and XML that is not UTF-8 is
/// taken for Windows-1252. Throws `Error` if it is unreadable, empty or over 64 MB.
std::string read_text_file(const std::filesystem::path& file);

bool is_utf8(const std::string& bytes);

/// The bytes if they are UTF-8, or else converted from Windows-1252, which takes in Latin-1's letters.
std::string utf8_or_windows_1252(const std::string& bytes);

} // namespace acousma
