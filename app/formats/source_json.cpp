#include "app/formats/source_json.hpp"

#include "app/formats/performance_json.hpp"
#include "app/formats/position_json.hpp"
#include "app/formats/routing_json.hpp"
#include "app/scene/controls.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr auto source_keys_of_version_2 =
    std::to_array<std::string_view>({"regions", "straight_path", "channels", "input", "width", "widths",
                                     "spreads", "reference_distance", "groups", "output"});

/// The key of each curve. Its points have the key of its control.
constexpr std::array curve_keys{"gains", "spreads", "widths"};

std::vector<std::string> role_words() {
    return {"source", "ambience", "click", "count_in"};
}

std::vector<std::string> recording_words() {
    return {"panned", "binaural", "spaced"};
}

std::optional<Seconds> read_seconds(JsonReader& json, const std::string& key, Seconds least = {}) {
    const std::optional<double> seconds = json.number(key, least.value, latest_time.value);
    return seconds ? std::optional(Seconds{*seconds}) : std::nullopt;
}

template <class Point>
Seconds read_time(JsonReader& point, const std::vector<Point>& earlier) {
    const Seconds time = point.required(read_seconds(point, "time", -latest_time), "time");
    if (!earlier.empty() && time < earlier.back().time)
        point.fail("time", "is earlier than that of the keyframe before");
    return time;
}

Region read_whole_region(JsonReader& json, const fs::path& scene_file) {
    return {Asset::unopened(path_in(scene_file, json.required(json.text("file"), "file"))),
            read_seconds(json, "start").value_or(Seconds())};
}

Regions read_regions(JsonReader& json, const fs::path& scene_file) {
    for (const char* key : {"file", "start"})
        if (json.has(key))
            json.fail(key, "cannot stand beside \"regions\": each region has its own");
    Regions regions;
    for (JsonReader& entry : json.objects("regions", most_regions)) {
        Region& region = regions.emplace_back(read_whole_region(entry, scene_file));
        region.offset = read_seconds(entry, "offset").value_or(Seconds());
        region.length = read_seconds(entry, "length");
        region.fade_in = read_seconds(entry, "fade_in").value_or(Seconds());
        region.fade_out = read_seconds(entry, "fade_out").value_or(Seconds());
        if (auto loop = entry.object("loop")) {
            region.loop = read_range(*loop);
            entry.required(region.length, "length");
        }
        region.unknown_keys = entry.unread();
    }
    if (regions.empty())
        json.fail("regions", "must have at least one entry");
    return regions;
}

void write_region(JsonWriter& json, const Region& region, const fs::path& scene_file) {
    json.text("file", path_from(scene_file, region.asset.file()));
    for (const auto& [key, time] :
         {std::pair{"start", region.start}, std::pair{"offset", region.offset},
          std::pair{"fade_in", region.fade_in}, std::pair{"fade_out", region.fade_out}})
        if (time > Seconds{0})
            json.number(key, time.value);
    if (region.length)
        json.number("length", region.length->value);
    if (region.loop)
        json.object("loop", range_json(*region.loop));
    json.keep(region.unknown_keys);
}

Origin read_origin(JsonReader& json) {
    Origin origin;
    if (const auto azimuth = json.number("origin_azimuth", -360, 360))
        origin.azimuth = Degrees{*azimuth};
    origin.width = {json.number("origin_width", 0, 360).value_or(0)};
    origin.cues = {{json.number("origin_delay_ms", -10, 10).value_or(0) / 1000},
                   {json.number("origin_level_db", -100, 100).value_or(0)},
                   json.flag("origin_inverted").value_or(false)};
    // No pan pot reaches beyond the loudspeakers, so an origin out there came through a head.
    const bool beyond_pair = abs(wrapped(origin.azimuth.value_or(Degrees()))) > stereo_half_width;
    origin.recording =
        static_cast<Recording>(json.choice("recording", recording_words()).value_or(beyond_pair ? 1 : 0));
    return origin;
}

void write_origin(JsonWriter& json, const Origin& origin) {
    if (origin.azimuth)
        json.number("origin_azimuth", origin.azimuth->value);
    if (origin.width > Degrees{0})
        json.number("origin_width", origin.width.value);
    if (origin.cues != ChannelCues())
        json.number("origin_delay_ms", 1000 * origin.cues.delay.value)
            .number("origin_level_db", origin.cues.level.value)
            .flag("origin_inverted", origin.cues.inverted);
    json.text("recording", recording_words()[static_cast<std::size_t>(origin.recording)]);
}

void write_automation(JsonWriter& json, const Automation& automation) {
    write_list(json, "path", *automation.path, [](JsonWriter& out, const Keyframe& key) {
        write_position(out.number("time", key.time.value), key.position);
    });
    if (automation.straight)
        json.flag("straight_path", true);
    if (!automation.path->empty() && automation.off_path)
        json.flag("follow_path", false);
    for (const Automated what : all_automated)
        write_curve(json, curve_keys[static_cast<std::size_t>(what)], control_of(what),
                    automation.points(what));
}

} // namespace

Mix read_mix(JsonReader& json, Mix mix) {
    mix.role =
        static_cast<Role>(json.choice("role", role_words()).value_or(static_cast<std::size_t>(mix.role)));
    mix.position = read_position(json, mix.position);
    for (const Control& control : source_controls())
        control.field(mix) = json.number(control.key, control.allowed.lowest, control.allowed.highest)
                                 .value_or(control.of(mix));
    mix.reference = {
        json.number("reference_distance", 0, furthest_distance.value).value_or(mix.reference.value)};
    mix.mute = json.flag("mute").value_or(mix.mute);
    mix.solo = json.flag("solo").value_or(mix.solo);
    mix.transform.keep_formants = json.flag("keep_formants").value_or(mix.transform.keep_formants);
    return mix;
}

void write_mix(JsonWriter& json, const Mix& mix) {
    write_position(json.text("role", role_words()[static_cast<std::size_t>(mix.role)]), mix.position);
    for (const Control& control : source_controls())
        json.number(control.key, control.of(mix));
    if (mix.reference > Metres{0})
        json.number("reference_distance", mix.reference.value);
    json.flag("mute", mix.mute).flag("solo", mix.solo).flag("keep_formants", mix.transform.keep_formants);
}

Curve read_curve(JsonReader& json, const std::string& key, const Control& control) {
    Curve curve;
    for (JsonReader& point : json.objects(key, most_keyframes))
        curve.push_back(
            {read_time(point, curve),
             point.required(point.number(control.key, control.allowed.lowest, control.allowed.highest),
                            control.key)});
    return curve;
}

void write_curve(JsonWriter& json, const std::string& key, const Control& control, const Curve& curve) {
    write_list(json, key, curve, [&](JsonWriter& out, const CurvePoint& point) {
        out.number("time", point.time.value).number(control.key, point.value);
    });
}

bool has_automation(const JsonReader& json) {
    return json.has("path") ||
           std::ranges::any_of(curve_keys, [&](const char* key) { return json.has(key); });
}

Automation read_automation(JsonReader& json, const Position& position) {
    Path path;
    for (JsonReader& key : json.objects("path", most_keyframes))
        path.push_back(
            {read_time(key, path), read_position(key, path.empty() ? position : path.back().position)});
    Automation automation;
    automation.path = std::move(path);
    for (const Automated what : all_automated)
        automation.curve(what) =
            read_curve(json, curve_keys[static_cast<std::size_t>(what)], control_of(what));
    automation.straight = json.flag("straight_path").value_or(false);
    if (!json.flag("follow_path").value_or(true))
        automation.leave_path();
    return automation;
}

Source read_source(JsonReader& json, const fs::path& scene_file, std::size_t version, const TimeMap& times) {
    if (version == 1)
        json.set_aside(source_keys_of_version_2);
    Source source;
    source.input = json.whole_number("input", 1, most_inputs);
    if (json.has("regions"))
        source.regions = read_regions(json, scene_file);
    else if (json.has("file") || !source.input)
        source.regions = Regions{read_whole_region(json, scene_file)};
    source.name =
        json.text("name").value_or(source.input ? "Input " + std::to_string(*source.input)
                                                : source.regions->front().asset.file().stem().string());
    read_channels(json, scene_file, version, source);
    read_diffusion(json, source);
    source.part = static_cast<SongPart>(json.choice("part", {song_part_words.begin(), song_part_words.end()})
                                            .value_or(static_cast<std::size_t>(SongPart::rest)));
    source.origin = read_origin(json);
    source.go_home();
    source.mix = read_mix(json, source.mix);
    source.automation = read_automation(json, source.mix.position);
    read_performance(json, source);
    if (version == 1)
        source.automation.path.edit([&](Path& path) {
            for (Keyframe& key : path)
                key.time = times.scene_time({key.time.value});
        });
    source.unknown_keys = json.unread();
    return source;
}

JsonWriter source_json(const Source& source, const fs::path& scene_file) {
    JsonWriter json;
    json.text("name", source.name);
    const Regions& regions = *source.regions;
    if (regions.size() == 1 && regions.front().is_whole() && regions.front().unknown_keys.empty())
        write_region(json, regions.front(), scene_file);
    else
        write_list(json, "regions", regions,
                   [&](JsonWriter& out, const Region& region) { write_region(out, region, scene_file); });
    if (source.input)
        json.number("input", static_cast<double>(*source.input));
    write_channels(json, source);
    write_diffusion(json, source);
    if (source.part != SongPart::rest)
        json.text("part", word_for(source.part));
    write_origin(json, source.origin);
    write_mix(json, source.mix);
    write_automation(json, source.automation);
    write_performance(json, source);
    return json.keep(*source.unknown_keys);
}

TimeRange read_range(JsonReader& json) {
    const TimeRange range{read_seconds(json, "start").value_or(Seconds()),
                          json.required(read_seconds(json, "end"), "end")};
    if (range.end <= range.start)
        json.fail("end", "must be later than \"start\"");
    return range;
}

JsonWriter range_json(TimeRange range) {
    return JsonWriter().number("start", range.start.value).number("end", range.end.value);
}

} // namespace acousma
