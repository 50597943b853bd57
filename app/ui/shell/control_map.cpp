#include "app/ui/shell/control_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace acousma {
namespace {

const char* map_file() {
    static const char* const file = std::getenv("ACOUSMA_CONTROL_MAP");
    return file;
}

std::string mapped_lines;

std::string on_one_line(std::string_view text) {
    std::string line(text);
    std::ranges::replace_if(
        line, [](char c) { return c == '\t' || c == '\n'; }, ' ');
    return line;
}

} // namespace

void map_area(std::string_view name, ImVec2 top_left, ImVec2 bottom_right, std::string_view state) {
    if (map_file() == nullptr)
        return;
    name = name.starts_with("##") ? name.substr(2) : name.substr(0, name.find("##"));
    mapped_lines += fmt::format("{}\t{:.0f}\t{:.0f}\t{:.0f}\t{:.0f}\t{}\n", on_one_line(name), top_left.x,
                                top_left.y, bottom_right.x, bottom_right.y, on_one_line(state));
}

void map_item(std::string_view name, std::string_view state) {
    if (map_file() != nullptr && ImGui::IsItemVisible())
        map_area(name, ImGui::GetItemRectMin(), ImGui::GetItemRectMax(), state);
}

void write_control_map() {
    if (map_file() == nullptr)
        return;
    const std::string next = std::string(map_file()) + ".next";
    std::ofstream(next) << ImGui::GetFrameCount() << "\n" << mapped_lines;
    mapped_lines.clear();
    std::error_code ignored;
    std::filesystem::rename(next, map_file(), ignored);
}

} // namespace acousma
