// SpatGRIS's speaker setups. There y is ahead and x is right, and the output is in the tag's name: SPEAKER_7.

#include "app/formats/layout_formats.hpp"
#include "app/formats/xml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace acousma {

std::optional<Layout> read_spatgris_layout(const XmlReader& xml) {
    if (std::string_view(xml.root().name()) != "SPEAKER_SETUP")
        return std::nullopt;
    Layout layout;
    constexpr std::string_view prefix = "SPEAKER_";
    double highest_cut_hz = 0;
    for (const XmlReader::Node node : xml.root().children()) {
        const std::string_view name = node.name();
        std::size_t channel = 0;
        if (!name.starts_with(prefix) ||
            std::from_chars(name.begin() + prefix.size(), name.end(), channel).ec != std::errc())
            xml.fail(node, fmt::format("<{}> is not a loudspeaker of a SpatGRIS 3 setup", name));
        const XmlReader::Node at = xml.child(node, "POSITION");
        const bool muted = std::string_view(node.attribute("STATE").value()) == "muted";
        layout.speakers.push_back(
            {.channel = channel,
             .position = Position::of({xml.number(at, "Y"), -xml.number(at, "X"), xml.number(at, "Z", 0)}),
             .gain = {muted ? -200 : xml.number(node, "GAIN", 0)},
             .subwoofer = node.attribute("DIRECT_OUT_ONLY").as_bool()});
        highest_cut_hz = std::max(highest_cut_hz, xml.number(node.child("HIGHPASS"), "FREQ", 0));
    }
    if (highest_cut_hz > 0)
        layout.crossover_hz = std::clamp(highest_cut_hz, 20.0, 500.0);
    return layout;
}

} // namespace acousma
