#include "app/formats/layout_file.hpp"

#include "app/formats/layout_formats.hpp"
#include "app/formats/text_file.hpp"
#include "app/formats/xml.hpp"
#include "audio/core/error.hpp"
#include "spatial/geometry/harmonics.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace acousma {
namespace {

Layout read_json_layout(const std::filesystem::path& file) {
    JsonReader json = JsonReader::open(file);
    if (const auto iem = read_iem_layout(json))
        return *iem;
    if (!json.has("speakers"))
        throw Error(file, R"(not a layout: it has neither "speakers" nor "LoudspeakerLayout")");
    json.check_version(layout_version);
    return read_own_layout(json);
}

Layout read_xml_layout(const std::string& text, const std::filesystem::path& file) {
    const XmlReader xml(text, file);
    for (const auto read : {read_ssr_layout, read_spatgris_layout})
        if (const auto layout = read(xml))
            return *layout;
    throw Error(file, "not a layout: it has neither <reproduction_setup> nor <SPEAKER_SETUP>");
}

} // namespace

Layout load_layout(const std::filesystem::path& file) {
    const std::string text = read_text_file(file);
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    Layout layout = first != std::string::npos && text[first] == '<' ? read_xml_layout(text, file)
                                                                     : read_json_layout(file);
    if (const auto fault = layout.fault())
        throw Error(file, *fault);
    if (layout.name.empty())
        layout.name = file.stem().string();
    return layout;
}

std::optional<Layout> layout_named(const std::string& name) {
    if (name == "headphones")
        return std::nullopt;
    if (auto preset = preset_layout(name))
        return preset;
    if (ambisonic_order_named(name) > 0)
        throw Error(name, "Ambisonics has no loudspeakers; it is a --layout only for render and play");
    if (std::error_code ignored; !std::filesystem::exists(name, ignored))
        throw Error(name, "no such layout file, and not one of: headphones, " + preset_names());
    return load_layout(name);
}

std::string preset_names() {
    std::string names;
    for (const Layout& preset : preset_layouts())
        names += preset.name + ", ";
    return names +
           fmt::format("ring:N, pairs:N with N even, dome:N,N,... (up to {} loudspeakers)", most_speakers);
}

std::size_t ambisonic_order_named(const std::string& name) {
    constexpr std::string_view prefix = "ambix";
    // A layout's file of such a name is still that file.
    if (std::error_code ignored; !name.starts_with(prefix) ||
                                 std::filesystem::is_regular_file(name, ignored) ||
                                 name.find_first_not_of("0123456789", prefix.size()) != std::string::npos)
        return 0;
    for (std::size_t order = 1; order <= highest_ambisonic_order; ++order)
        if (name == fmt::format("{}{}", prefix, order))
            return order;
    throw Error(name, fmt::format("Ambisonics runs from {0}1 to {0}{1}", prefix, highest_ambisonic_order));
}

std::string layout_notice(const Layout& layout) {
    std::vector<std::size_t> silent;
    for (const Speaker& speaker : layout.speakers)
        if (speaker.direct_out && !speaker.subwoofer)
            silent.push_back(speaker.channel);
    std::ranges::sort(silent);
    return silent.empty()
               ? ""
               : fmt::format(
                     "the direct outs {} stay silent until you mark those that are subwoofers, or feed them",
                     fmt::join(silent, ", "));
}

std::string layout_text(const Layout& layout) {
    return own_layout_json(layout, false).str();
}

} // namespace acousma
