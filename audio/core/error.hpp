#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace acousma {

/// A failure that the user can act on. The message is one line, fit to be shown as it is.
class Error : public std::runtime_error {
public:
    explicit Error(const std::string& message) : std::runtime_error(message) {}
    Error(const std::filesystem::path& file, const std::string& cause)
        : Error(file.string() + ": " + cause) {}
};

} // namespace acousma
