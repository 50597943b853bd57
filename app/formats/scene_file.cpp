#include "app/formats/scene_file.hpp"

#include "app/formats/layout_file.hpp"
#include "app/formats/layout_formats.hpp"
#include "app/formats/music_file.hpp"
#include "app/formats/performance_json.hpp"
#include "app/formats/position_json.hpp"
#include "app/formats/scene_controls_json.hpp"
#include "app/formats/source_json.hpp"
#include "app/scene/hall.hpp"
#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/pending_file.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t scene_version = 2;
constexpr auto scene_keys_of_version_2 =
    std::to_array<std::string_view>({"loop", "view", "tags", "time_reference", "rate", "upmix", "steady",
                                     "beats", "downbeats", "key", "count_in_bars", "cues", "seat"});

std::optional<Layout> read_scenes_layout(JsonReader& json) {
    if (!json.has_text("layout")) {
        auto own = json.object("layout");
        return own ? std::optional(read_own_layout(*own)) : std::nullopt;
    }
    const std::string name = json.text("layout").value_or("");
    if (name != "headphones" && !preset_layout(name))
        json.fail("layout", "must be one of: headphones, " + preset_names());
    return preset_layout(name);
}

std::vector<std::string> timeline_words() {
    return {"waveform", "spectrogram", "notes", "lanes"};
}

ViewState read_view(JsonReader& json) {
    ViewState state;
    if (auto loop = json.object("loop")) {
        state.looping = loop->flag("on").value_or(true);
        state.drill = {loop->whole_number("gap_bars", 0, 8).value_or(0),
                       loop->number("speed_step", 0, 1).value_or(0)};
        if (loop->has("start") || loop->has("end"))
            state.marked = read_range(*loop);
    }
    if (auto view = json.object("view")) {
        state.timeline = static_cast<TimelineMode>(
            view->choice("timeline", timeline_words()).value_or(static_cast<std::size_t>(state.timeline)));
        state.dome = view->flag("dome").value_or(false);
        if (view->has("start") || view->has("end"))
            state.zoomed = read_range(*view);
    }
    return state;
}

void write_view(JsonWriter& json, const ViewState& state) {
    JsonWriter loop = (state.marked ? range_json(*state.marked) : JsonWriter()).flag("on", state.looping);
    if (state.drill != LoopDrill())
        loop.number("gap_bars", static_cast<double>(state.drill.gap_bars))
            .number("speed_step", state.drill.speed_step);
    if (state.marked || state.looping || state.drill != LoopDrill())
        json.object("loop", loop);
    if (state.zoomed || state.dome || state.timeline != ViewState().timeline)
        json.object("view", (state.zoomed ? range_json(*state.zoomed) : JsonWriter())
                                .text("timeline", timeline_words()[static_cast<std::size_t>(state.timeline)])
                                .flag("dome", state.dome));
}

Tags read_scenes_tags(JsonReader& json) {
    constexpr double latest_reference = 1e12;
    Tags tags;
    if (auto others = json.object("tags"))
        tags.fields.edit([&](Tags::Fields& fields) {
            for (const std::string& name : others->keys())
                fields[name] = others->has_text(name) ? std::vector{others->text(name).value_or("")}
                                                      : others->texts(name);
        });
    for (const auto& [key, name] : {std::pair{"title", "TITLE"}, {"artist", "ARTIST"}})
        if (const auto text = json.text(key); text && *text != tags.text(name))
            tags.set(name, *text);
    if (const auto seconds = json.number("time_reference", 0, latest_reference))
        tags.time_reference = Seconds{*seconds};
    return tags;
}

void write_scenes_tags(JsonWriter& json, const Tags& tags) {
    Tags::Fields others = *tags.fields;
    for (const auto& [key, name] : {std::pair{"title", "TITLE"}, {"artist", "ARTIST"}}) {
        if (!tags.text(name).empty())
            json.text(key, tags.text(name));
        if (others.contains(name) && others.at(name).size() == 1)
            others.erase(name);
    }
    JsonWriter fields;
    for (const auto& [name, values] : others)
        values.size() == 1 ? fields.text(name, values.front()) : fields.texts(name, values);
    if (!others.empty())
        json.object("tags", fields);
    if (tags.time_reference)
        json.number("time_reference", tags.time_reference->value);
}

SeparationRecord read_record(JsonReader& json) {
    SeparationRecord record{json.text("recording").value_or(""), {}};
    for (JsonReader& stem : json.objects("stems", most_scene_sources))
        record.stems[stem.text("name").value_or("")] = stem.text("fingerprint").value_or("");
    return record;
}

JsonWriter record_json(const SeparationRecord& record) {
    std::vector<JsonWriter> stems;
    for (const auto& [name, fingerprint] : record.stems)
        stems.emplace_back().text("name", name).text("fingerprint", fingerprint);
    return JsonWriter().text("recording", record.recording).objects("stems", stems);
}

} // namespace

bool is_scene_file(const fs::path& file) {
    return extension_of(file) == ".json";
}

SceneFile read_scene_file(const fs::path& file) {
    JsonReader json = JsonReader::open(file);
    const std::size_t version = json.check_version(scene_version);
    if (json.has("speakers") && !json.has("sources"))
        throw Error(file, "this is a loudspeaker layout, not a scene");
    if (version == 1)
        json.set_aside(scene_keys_of_version_2);
    SceneFile content{{}, read_scenes_layout(json)};
    if (const auto calibration = json.text("calibration"))
        content.calibration = path_in(file, *calibration);

    Scene& scene = content.scene;
    read_scene_controls(json, scene);
    for (JsonReader& entry : json.objects("sources", most_scene_sources))
        scene.sources.push_back(read_source(entry, file, version, scene.time_map()));
    read_cues(json, scene);
    if (auto seat = json.object("seat"))
        scene.seat = read_position(*seat, scene.seat);
    scene.known_music = read_music(json);
    scene.count_in_bars = json.whole_number("count_in_bars", 1, 2).value_or(scene.count_in_bars);
    scene.tags = read_scenes_tags(json);
    scene.markers.edit([&](std::vector<Marker>& markers) {
        for (JsonReader& marker : json.objects("markers", most_markers))
            markers.push_back({{marker.required(marker.number("time", 0, latest_time.value), "time")},
                               marker.text("name").value_or("")});
    });
    if (auto record = json.object("separated"))
        content.separated = read_record(*record);
    content.version = version;
    content.view = read_view(json);
    if (const auto rate = json.whole_number("rate", lowest_rate, highest_rate))
        scene.rate = static_cast<int>(*rate);
    scene.unknown_keys = json.unread();
    return content;
}

std::string scene_text(const SceneFile& content, const fs::path& file) {
    const Scene& scene = content.scene;
    std::vector<JsonWriter> sources;
    sources.reserve(scene.sources.size());
    for (const Source& source : scene.sources)
        sources.push_back(source_json(source, file));

    JsonWriter json;
    json.number("version", scene_version).objects("sources", sources);
    write_scene_controls(json, scene);
    write_cues(json, scene);
    if (JsonWriter seat; scene.seat != Scene().seat) {
        write_position(seat, scene.seat);
        json.object("seat", seat);
    }
    if (scene.rate)
        json.number("rate", *scene.rate);
    write_scenes_tags(json, scene.tags);
    write_list(json, "markers", *scene.markers, [](JsonWriter& out, const Marker& marker) {
        out.number("time", marker.time.value).text("name", marker.name);
    });
    if (scene.count_in_bars != Scene().count_in_bars)
        json.number("count_in_bars", static_cast<double>(scene.count_in_bars));
    if (scene.known_music)
        write_music(json, scene.music());
    write_view(json, content.view);
    if (content.layout && is_preset(*content.layout))
        json.text("layout", content.layout->name);
    else if (content.layout)
        json.object("layout", own_layout_json(*content.layout, true));
    if (!content.calibration.empty())
        json.text("calibration", path_from(file, content.calibration));
    if (content.separated)
        json.object("separated", record_json(*content.separated));
    return json.keep(*scene.unknown_keys).str();
}

} // namespace acousma
