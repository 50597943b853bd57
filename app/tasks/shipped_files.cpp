#include "app/tasks/shipped_files.hpp"

namespace acousma {

std::filesystem::path shipped_file(const std::filesystem::path& name) {
    std::error_code ignored;
    const std::filesystem::path folder =
        std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
    const std::filesystem::path in_build = folder / "share/acousma" / name;
    return std::filesystem::exists(in_build, ignored) ? in_build
                                                      : folder.parent_path() / "share/acousma" / name;
}

} // namespace acousma
