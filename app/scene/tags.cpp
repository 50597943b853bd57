#include "app/scene/tags.hpp"

#include <algorithm>

namespace acousma {
namespace {

std::string without_version(const std::string& title) {
    return title.ends_with(')') ? title.substr(0, title.rfind(" (")) : title;
}

} // namespace

std::string Tags::text(const std::string& name) const {
    const auto found = fields->find(name);
    return found == fields->end() || found->second.empty() ? "" : found->second.front();
}

void Tags::set(const std::string& name, const std::string& text) {
    fields.edit([&](Fields& all) {
        all.erase(name);
        if (!text.empty())
            all[name] = {text};
    });
}

Tags Tags::for_version(const std::string& what) const {
    Tags made = *this;
    if (const std::string title = text("TITLE"); !title.empty() && !title.ends_with("(" + what + ")"))
        made.set("TITLE", title + " (" + what + ")");
    made.fields.edit([](Fields& all) {
        std::erase_if(all, [](const auto& field) {
            return field.first.starts_with("REPLAYGAIN_") || field.first.starts_with("R128_");
        });
    });
    return made;
}

Tags common_tags(std::span<const Tags> all) {
    if (all.empty())
        return {};
    Tags common = all.front();
    for (const Tags& other : all) {
        common.fields.edit([&](Tags::Fields& fields) {
            std::erase_if(fields, [&](const auto& field) {
                return !other.fields->contains(field.first) || other.fields->at(field.first) != field.second;
            });
        });
        if (common.cover != other.cover)
            common.cover = {};
        if (common.time_reference != other.time_reference)
            common.time_reference.reset();
    }
    const std::string song = without_version(all.front().text("TITLE"));
    const auto is_of_song = [&](const Tags& tags) { return without_version(tags.text("TITLE")) == song; };
    if (common.text("TITLE").empty() && std::ranges::all_of(all, is_of_song))
        common.set("TITLE", song);
    return common;
}

} // namespace acousma
