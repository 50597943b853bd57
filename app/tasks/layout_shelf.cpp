#include "app/tasks/layout_shelf.hpp"

#include "app/formats/layout_file.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/formats/stem_files.hpp"
#include "app/scene/hall.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>

#include <utility>

namespace acousma {
namespace fs = std::filesystem;

LayoutShelf::LayoutShelf(fs::path folder) : folder_(std::move(folder)) {
    for (std::error_code ignored;
         const fs::path& file : std::set<fs::path>(fs::directory_iterator(folder_, ignored), {}))
        try {
            layouts_.push_back(load_layout(file));
        } catch (const Error&) {
            continue;
        }
}

Layout LayoutShelf::add(Layout layout) {
    if (is_preset(layout))
        return layout;
    if (preset_layout(layout.name))
        layout.name += " (edited)";
    layout.name = unused_name(layout);
    keep(layout);
    return layout;
}

Layout LayoutShelf::update(const Layout& layout) {
    if (preset_layout(layout.name))
        return add(layout);
    keep(layout);
    return layout;
}

void LayoutShelf::keep(const Layout& layout) {
    const auto kept = std::ranges::find(layouts_, layout.name, &Layout::name);
    if (kept != layouts_.end() && *kept == layout)
        return;
    if (kept != layouts_.end())
        *kept = layout;
    else
        layouts_.push_back(layout);
    const PendingFolder made(folder_);
    write_text_file(file_of(layout.name), own_layout_json(layout, true).str());
}

void LayoutShelf::forget(const std::string& name) {
    std::error_code ignored;
    fs::remove(file_of(name), ignored);
    std::erase_if(layouts_, [&](const Layout& layout) { return layout.name == name; });
}

/// Or the name under which the very same is here already.
std::string LayoutShelf::unused_name(const Layout& layout) const {
    Layout named = layout;
    const auto clashes = [&](const Layout& other) {
        return file_of(other.name) == file_of(named.name) && layout_text(other) != layout_text(named);
    };
    for (int copy = 2; std::ranges::any_of(layouts_, clashes); ++copy)
        named.name = fmt::format("{} ({})", layout.name.substr(0, 80), copy);
    return named.name;
}

fs::path LayoutShelf::file_of(const std::string& name) const {
    return folder_ / (safe_file_name(name) + ".json");
}

} // namespace acousma
