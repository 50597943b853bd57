#include "app/tasks/layout_shelf.hpp"

#include "app/formats/layout_file.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/formats/stem_files.hpp"
#include "app/scene/work.hpp"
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

void LayoutShelf::follow(std::optional<Layout>& in_use) {
    if (in_use == followed_ || (in_use && in_use->fault()))
        return;
    const std::optional<Layout> before = std::exchange(followed_, in_use);
    if (!in_use || is_preset(*in_use))
        return;
    if (preset_layout(in_use->name))
        in_use->name += " (edited)";
    if (!before || before->name != in_use->name)
        in_use->name = unused_name(*in_use);
    followed_ = in_use;
    keep(*in_use);
}

void LayoutShelf::add(Layout layout) {
    if (is_preset(layout))
        return;
    if (preset_layout(layout.name))
        layout.name += " (edited)";
    layout.name = unused_name(layout);
    keep(layout);
}

void LayoutShelf::keep(const Layout& layout) {
    if (const auto kept = std::ranges::find(layouts_, layout.name, &Layout::name); kept != layouts_.end())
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
