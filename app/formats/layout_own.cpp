#include "app/formats/ear_response_json.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/formats/position_json.hpp"

namespace acousma {
namespace {

std::vector<Bell> read_equaliser(JsonReader& speaker) {
    std::vector<Bell> bells;
    for (JsonReader& band : speaker.objects("equaliser", most_bells))
        bells.push_back({band.required(band.number("hz", 10, 24000), "hz"),
                         {band.required(band.number("gain_db", -40, 40), "gain_db")},
                         band.required(band.number("q", 0.1, 100), "q")});
    return bells;
}

std::vector<JsonWriter> equaliser_json(std::span<const Bell> bells) {
    std::vector<JsonWriter> bands;
    for (const Bell& bell : bells)
        bands.emplace_back().number("hz", bell.hz).number("gain_db", bell.gain.value).number("q", bell.q);
    return bands;
}

} // namespace

void read_roles(JsonReader& json, Layout& layout) {
    if (const auto preset = preset_layout(json.text("channels_as").value_or("")))
        for (Speaker& speaker : layout.speakers)
            if (speaker.channel <= preset->speakers.size())
                speaker.role = preset->speakers[speaker.channel - 1].role;
}

Layout read_own_layout(JsonReader& json) {
    Layout layout;
    layout.name = json.text("name").value_or("");
    layout.crossover_hz = json.number("crossover_hz", 0, 500).value_or(layout.crossover_hz);
    layout.equalise = json.flag("equalise").value_or(true);
    layout.own_ears = json.flag("own_ears").value_or(true);
    for (JsonReader& entry : json.objects("speakers", most_layout_entries)) {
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
        speaker.mute = entry.flag("mute").value_or(false);
        speaker.solo = entry.flag("solo").value_or(false);
        speaker.direct_out = entry.flag("direct_out").value_or(false);
        speaker.equaliser = read_equaliser(entry);
        if (auto ears = entry.object("ears"))
            speaker.ears = read_ear_response(*ears);
        speaker.notes = entry.unread();
        layout.speakers.push_back(speaker);
    }
    read_roles(json, layout);
    json.whole_number("version", 1, layout_version); // which one within a scene need not have
    layout.notes = json.unread();
    return layout;
}

JsonWriter own_layout_json(const Layout& layout, bool with_roles) {
    std::vector<JsonWriter> speakers;
    for (const Speaker& speaker : layout.speakers) {
        JsonWriter& json = speakers.emplace_back().number("channel", static_cast<double>(speaker.channel));
        write_position(json, speaker.position);
        json.number("gain_db", speaker.gain.value).number("delay_ms", speaker.delay.value * 1000);
        for (const auto& [key, set] :
             {std::pair{"subwoofer", speaker.subwoofer}, std::pair{"inverted", speaker.inverted},
              std::pair{"mute", speaker.mute}, std::pair{"solo", speaker.solo},
              std::pair{"direct_out", speaker.direct_out}})
            if (set)
                json.flag(key, true);
        if (!speaker.equaliser.empty())
            json.objects("equaliser", equaliser_json(speaker.equaliser));
        if (speaker.ears)
            json.object("ears", ear_response_json(*speaker.ears));
        json.keep(speaker.notes);
    }
    JsonWriter json;
    json.number("version", layout_version)
        .text("name", layout.name)
        .number("crossover_hz", layout.crossover_hz);
    if (!layout.equalise)
        json.flag("equalise", false);
    if (!layout.own_ears)
        json.flag("own_ears", false);
    for (const Layout& preset : preset_layouts())
        if (with_roles && !layout.fault() && !preset.channel_roles().empty() &&
            preset.channel_roles() == layout.channel_roles())
            json.text("channels_as", preset.name);
    return json.objects("speakers", speakers).keep(layout.notes);
}

} // namespace acousma
