#include "app/formats/routing_json.hpp"

#include "app/formats/layout_file.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/formats/source_json.hpp"
#include "audio/core/error.hpp"

namespace acousma {

ChannelFormat format_named_or_in(const std::string& name, const std::filesystem::path& file) {
    if (const auto format = format_named(name))
        return *format;
    if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored))
        throw Error("\"" + name +
                    "\" is not ambix, fuma, folded, a layout's file, or one of: " + preset_names());
    return {.layout = load_layout(file)};
}

void read_channels(JsonReader& json, const std::filesystem::path& scene_file, std::size_t version,
                   Source& source) {
    const std::string name = json.has_text("channels") ? json.text("channels").value_or("") : "";
    if (version == 1 || name == folded_word) {
        source.regions.edit([](Regions& regions) {
            for (Region& region : regions)
                region.asset = region.asset.marked_as_folded();
        });
        return;
    }
    if (!json.has("channels"))
        return;
    if (source.input)
        json.fail("channels", "cannot stand beside \"input\", which is one channel");
    std::optional<JsonReader> own = json.has_text("channels") ? std::nullopt : json.object("channels");
    const Layout layout = own ? read_own_layout(*own) : Layout();
    if (const auto fault = layout.fault(); own && fault)
        json.fail("channels", "is no layout: " + *fault);
    try {
        source.format =
            own ? ChannelFormat{.layout = layout} : format_named_or_in(name, path_in(scene_file, name));
    } catch (const Error& error) {
        json.fail("channels", std::string("cannot be read: ") + error.what());
    }
}

void write_channels(JsonWriter& json, const Source& source) {
    if (source.format &&
        format_named((*source.format)->name()).value_or(ChannelFormat()).layout == (*source.format)->layout)
        json.text("channels", (*source.format)->name());
    else if (source.format)
        json.object("channels", own_layout_json((*source.format)->layout, true));
    else if (std::ranges::any_of(*source.regions, &Asset::is_folded, &Region::asset))
        json.text("channels", folded_word);
}

void read_diffusion(JsonReader& json, Source& source) {
    source.output = json.whole_number("output", 1, highest_channel);
    std::vector<GroupSend> sends;
    for (JsonReader& entry : json.objects("groups", most_sends)) {
        const std::string group = entry.required(entry.text("name"), "name");
        if (std::ranges::count(sends, group, &GroupSend::group) > 0)
            entry.fail("name", "is in the list already");
        sends.push_back(
            {group,
             {std::max(entry.number("gain_db", lowest_gain.value, 12).value_or(0), GroupSend::off.value)},
             read_curve(entry, "gains", control_of(Automated::gain))});
    }
    if (source.output && !sends.empty())
        json.fail("output", "cannot stand beside \"groups\"");
    source.sends = std::move(sends);
}

void write_diffusion(JsonWriter& json, const Source& source) {
    if (source.output)
        json.number("output", static_cast<double>(*source.output));
    write_list(json, "groups", *source.sends, [](JsonWriter& out, const GroupSend& send) {
        write_curve(out.text("name", send.group).number("gain_db", send.gain.value), "gains",
                    control_of(Automated::gain), *send.curve);
    });
}

} // namespace acousma
