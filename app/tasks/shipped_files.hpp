#pragma once

#include <filesystem>

namespace acousma {

/// A file that ships with the program, found from where the program itself is.
std::filesystem::path shipped_file(const std::filesystem::path& name);

inline std::filesystem::path demo_file() {
    return shipped_file("demo.ogg");
}

} // namespace acousma
