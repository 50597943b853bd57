#include "app/formats/layout_file.hpp"

#include "app/formats/layout_xml.hpp"
#include "app/formats/position_json.hpp"
#include "app/formats/text_file.hpp"
#include "audio/core/error.hpp"

namespace acousma {
namespace {

constexpr std::size_t layout_version = 1;

/// More than can be played, so that `Layout::fault` is the one to say so.
constexpr std::size_t most_entries = 4096;

Layout read_own(JsonReader& json) {
    json.check_version(layout_version);
    Layout layout;
    layout.name = json.text("name").value_or("");
    layout.crossover_hz = json.number("crossover_hz", 0, 500).value_or(layout.crossover_hz);
    for (JsonReader& entry : json.objects("speakers", most_entries)) {
        Speaker speaker;
        speaker.channel =
            entry.whole_number("channel", 1, highest_channel).value_or(layout.speakers.size() + 1);
        speaker.subwoofer = entry.flag("subwoofer").value_or(false);
        if (!speaker.subwoofer && !entry.has("azimuth"))
            entry.fail("azimuth", "is missing");
        speaker.position = read_position(entry, {.distance = {2}});
        speaker.gain = {entry.number("gain_db", -200, 40).value_or(0)};
        speaker.delay = {entry.number("delay_ms", 0, 1000 * longest_speaker_delay.value).value_or(0) / 1000};
        speaker.inverted = entry.flag("inverted").value_or(false);
        speaker.notes = entry.unread();
        layout.speakers.push_back(speaker);
    }
    layout.notes = json.unread();
    return layout;
}

Layout read_iem(JsonReader json) {
    Layout layout;
    layout.name = json.text("Name").value_or("");
    for (JsonReader& entry : json.objects("Loudspeakers", most_entries)) {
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

Layout read_json(const std::filesystem::path& file) {
    JsonReader json = JsonReader::open(file);
    if (const auto iem = json.object("LoudspeakerLayout"))
        return read_iem(*iem);
    if (!json.has("speakers"))
        throw Error(file, R"(not a layout: it has neither "speakers" nor "LoudspeakerLayout")");
    return read_own(json);
}

} // namespace

Layout load_layout(const std::filesystem::path& file) {
    const std::string text = read_text_file(file);
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    Layout layout =
        first != std::string::npos && text[first] == '<' ? read_xml_layout(text, file) : read_json(file);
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
    std::error_code ignored;
    if (!std::filesystem::exists(name, ignored)) {
        std::string known = "headphones";
        for (const Layout& preset : preset_layouts())
            known += ", " + preset.name;
        throw Error(name, "no such layout file, and not one of: " + known);
    }
    return load_layout(name);
}

std::string layout_text(const Layout& layout) {
    std::vector<JsonWriter> speakers;
    for (const Speaker& speaker : layout.speakers) {
        JsonWriter& json = speakers.emplace_back().number("channel", static_cast<double>(speaker.channel));
        write_position(json, speaker.position);
        json.number("gain_db", speaker.gain.value).number("delay_ms", speaker.delay.value * 1000);
        if (speaker.subwoofer)
            json.flag("subwoofer", true);
        if (speaker.inverted)
            json.flag("inverted", true);
        json.keep(speaker.notes);
    }
    return JsonWriter()
        .number("version", layout_version)
        .text("name", layout.name)
        .number("crossover_hz", layout.crossover_hz)
        .objects("speakers", speakers)
        .keep(layout.notes)
        .str();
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
