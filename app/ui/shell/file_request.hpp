#pragma once

#include <filesystem>
#include <functional>
#include <optional>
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

    /// If this is set, several files may be opened, and it is called in the place of `chosen`.
    std::function<void(const std::vector<std::filesystem::path>&)> chosen_several{};
};

/// The name to save under: `file`, with the first of `extensions` added unless it has one of them. Nothing if
/// it ends like another kind of file, as "tv.mkv" does, because "tv.mkv.wav" is not what the user meant.
std::optional<std::filesystem::path> name_to_save(std::filesystem::path file,
                                                  const std::vector<std::string>& extensions);

/// Why `name_to_save` gave nothing.
std::string unwritable_ending(const std::filesystem::path& file, const std::vector<std::string>& extensions);

} // namespace acousma
