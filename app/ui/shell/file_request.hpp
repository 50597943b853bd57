#pragma once

#include <filesystem>
#include <functional>
#include <vector>

namespace acousma {

/// A question to the user about a file.
struct FileRequest {
    enum class Purpose { open, save, folder };

    std::string title;
    Purpose purpose;
    std::vector<std::string> extensions; ///< those listed; a name saved without one gets the first
    std::function<void(const std::filesystem::path&)> chosen;
    std::string suggested_name{};
};

} // namespace acousma
