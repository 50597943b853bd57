// The layouts of the IEM plug-ins.

#include "app/formats/layout_file.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/formats/position_json.hpp"

namespace acousma {

std::optional<Layout> read_iem_layout(JsonReader& json) {
    auto setup = json.object("LoudspeakerLayout");
    const bool generic = !setup; // as the encoders save it
    if (generic)
        setup = json.object("GenericLayout");
    if (!setup)
        return std::nullopt;
    Layout layout;
    layout.name = setup->text("Name").value_or("");
    for (JsonReader& entry : setup->objects(generic ? "Elements" : "Loudspeakers", most_layout_entries)) {
        if (entry.flag("IsImaginary").value_or(false)) // an aid to their triangulation; ours makes its own
            continue;
        const double gain = entry.number("Gain", -100, 100).value_or(1);
        layout.speakers.push_back(
            {.channel = entry.required(entry.whole_number("Channel", 1, highest_channel), "Channel"),
             .position = {{entry.required(entry.number("Azimuth", -largest_azimuth, largest_azimuth),
                                          "Azimuth")},
                          {entry.number("Elevation", -90, 90).value_or(0)},
                          {entry.number("Radius", 0, furthest_distance.value).value_or(1)}},
             .gain = decibels(std::abs(gain)),
             .inverted = gain < 0});
    }
    return layout;
}

std::string iem_layout_text(const Layout& layout) {
    std::vector<JsonWriter> speakers;
    for (const Speaker& speaker : layout.mains())
        speakers.emplace_back()
            .number("Azimuth", wrapped(speaker.position.azimuth).value)
            .number("Elevation", speaker.position.elevation.value)
            .number("Radius", speaker.position.distance.value)
            .flag("IsImaginary", false)
            .number("Channel", static_cast<double>(speaker.channel))
            .number("Gain", speaker.signed_gain());
    return JsonWriter()
        .text("Name", layout.name)
        .text("Description", "Exported by Acousma")
        .object("LoudspeakerLayout", JsonWriter().text("Name", layout.name).objects("Loudspeakers", speakers))
        .str();
}

} // namespace acousma
