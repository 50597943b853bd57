#include "app/ui/shell/file_request.hpp"

#include "app/tasks/sound_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace acousma {

std::optional<std::filesystem::path> name_to_save(std::filesystem::path file,
                                                  const std::vector<std::string>& extensions) {
    if (std::ranges::count(extensions, extension_of(file)) > 0)
        return file;
    std::vector<std::string> others = sound_extensions();
    others.insert(others.end(),
                  {".dts", ".mpg", ".ts", ".wmv", ".ogv", ".mid", ".json", ".xml", ".csv", ".txt"});
    if (std::ranges::count(others, extension_of(file)) > 0)
        return {};
    return file += extensions.front();
}

std::string unwritable_ending(const std::filesystem::path& file, const std::vector<std::string>& extensions) {
    return fmt::format("It cannot be written as {}. Use {}.", extension_of(file),
                       fmt::join(extensions, ", "));
}

} // namespace acousma
