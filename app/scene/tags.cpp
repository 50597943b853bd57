#include "app/scene/tags.hpp"

#include <algorithm>

namespace acousma {
std::string without_version(const std::string& title) {
    return title.ends_with(')') ? title.substr(0, title.rfind(" (")) : title;
}

Decibels replay_gain(const Tags& tags, ReplayGain kind) {
    constexpr double most = 40;
    constexpr double above_r128 = 5; // Opus counts 256ths of a dB, towards -23 LUFS and not -18 (RFC 7845)
    if (kind == ReplayGain::off)
        return {};
    for (const std::string scope : {kind == ReplayGain::album ? "ALBUM" : "TRACK", "TRACK", "ALBUM"})
        for (const bool opus : {false, true}) {
            std::string text = tags.text((opus ? "R128_" : "REPLAYGAIN_") + scope + "_GAIN");
            std::ranges::replace(text, ',', '.');
            if (const double gain = std::strtod(text.c_str(), nullptr); !text.empty() && std::isfinite(gain))
                return {std::clamp(opus ? gain / 256 + above_r128 : gain, -most, most)};
        }
    return {};
}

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
