#include "app/formats/scene_file.hpp"

#include "app/formats/layout_formats.hpp"
#include "app/formats/position_json.hpp"
#include "app/formats/source_motion.hpp"
#include "app/formats/stem_files.hpp"
#include "app/scene/controls.hpp"
#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"
#include "audio/files/output_set.hpp"

#include <utility>

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t scene_version = 1;

std::vector<std::string> role_words() {
    return {"source", "ambience"};
}

std::vector<std::string> recording_words() {
    return {"panned", "binaural", "spaced"};
}

std::vector<std::string> part_words() {
    return {song_part_words.begin(), song_part_words.end()};
}

/// Where a sound is now, given one that the user has found again: others are likely to be beside it.
fs::path relocated(const fs::path& file, const Relocations& relocations) {
    std::error_code ignored;
    if (const auto found = relocations.find(file); found != relocations.end())
        return found->second;
    for (const auto& [was, now] : relocations)
        if (!fs::exists(file, ignored) && fs::exists(now.parent_path() / file.filename(), ignored))
            return now.parent_path() / file.filename();
    return file;
}

Source read_source(JsonReader& json, const fs::path& scene_file) {
    Source source;
    source.file = path_in(scene_file, json.required(json.text("file"), "file"));
    source.name = json.text("name").value_or(source.file.stem().string());
    source.role = static_cast<Role>(json.choice("role", role_words()).value_or(0));
    if (const auto origin = json.number("origin_azimuth", -360, 360))
        source.origin = Degrees{*origin};
    source.origin_width = {json.number("origin_width", 0, 360).value_or(0)};
    source.origin_cues = {{json.number("origin_delay_ms", -10, 10).value_or(0) / 1000},
                          {json.number("origin_level_db", -100, 100).value_or(0)},
                          json.flag("origin_inverted").value_or(false)};
    // No pan pot reaches beyond the loudspeakers, so an origin out there came through a head.
    const bool beyond_pair = abs(wrapped(source.home().azimuth)) > stereo_half_width;
    source.recording =
        static_cast<Recording>(json.choice("recording", recording_words()).value_or(beyond_pair ? 1 : 0));
    source.position = read_position(json, source.home());
    read_motion(json, source);
    for (const Control& control : source_controls())
        control.of(source) = json.number(control.key, control.allowed.lowest, control.allowed.highest)
                                 .value_or(control.neutral);
    source.mute = json.flag("mute").value_or(false);
    source.solo = json.flag("solo").value_or(false);
    source.transform.keep_formants = json.flag("keep_formants").value_or(false);
    source.part = static_cast<SongPart>(
        json.choice("part", part_words()).value_or(static_cast<std::size_t>(SongPart::rest)));
    source.unknown_keys = json.unread();
    return source;
}

JsonWriter source_json(Source source, const fs::path& scene_file) {
    JsonWriter json;
    json.text("name", source.name)
        .text("file", path_from(scene_file, source.file))
        .text("role", role_words()[static_cast<std::size_t>(source.role)]);
    if (source.origin)
        json.number("origin_azimuth", source.origin->value);
    if (source.origin_width > Degrees{0})
        json.number("origin_width", source.origin_width.value);
    if (const ChannelCues& cues = source.origin_cues; cues != ChannelCues())
        json.number("origin_delay_ms", 1000 * cues.delay.value)
            .number("origin_level_db", cues.level.value)
            .flag("origin_inverted", cues.inverted);
    if (source.part != SongPart::rest)
        json.text("part", word_for(source.part));
    json.text("recording", recording_words()[static_cast<std::size_t>(source.recording)]);
    write_position(json, source.position);
    for (const Control& control : source_controls())
        json.number(control.key, control.of(source));
    json.flag("mute", source.mute)
        .flag("solo", source.solo)
        .flag("keep_formants", source.transform.keep_formants);
    write_motion(json, source);
    return json.keep(source.unknown_keys);
}

void read_room(JsonReader& json, Scene& scene) {
    VirtualRoom& room = scene.room;
    room.on = json.flag("on").value_or(true);
    room.decay = {
        json.number("decay", shortest_room_decay.value, longest_room_decay.value).value_or(room.decay.value)};
    room.level = {json.number("level_db", lowest_room_level.value, highest_room_level.value)
                      .value_or(room.level.value)};
    scene.unknown_room_keys = json.unread();
}

JsonWriter room_json(const Scene& scene) {
    JsonWriter json;
    json.number("decay", scene.room.decay.value).number("level_db", scene.room.level.value);
    if (!scene.room.on)
        json.flag("on", false);
    return json.keep(scene.unknown_room_keys);
}

std::optional<Layout> read_scenes_layout(JsonReader& json) {
    if (!json.has_text("layout")) {
        auto own = json.object("layout");
        return own ? std::optional(read_own_layout(*own)) : std::nullopt;
    }
    std::vector<std::string> names{"headphones"};
    for (const Layout& preset : preset_layouts())
        names.push_back(preset.name);
    return preset_layout(names[json.choice("layout", names).value_or(0)]);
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

/// Whatever the reader would refuse, such as too many sources or too long a file, is found by reading it.
void refuse_unreadable(const PendingFile& json) {
    try {
        read_scene_file(json.scratch());
    } catch (const Error& error) {
        throw Error(json.target(), "it is not saved, since it could not be opened again; remove some sources "
                                   "or shorten their paths" +
                                       std::string(error.what()).substr(json.scratch().string().size()));
    }
}

} // namespace

bool is_scene_file(const fs::path& file) {
    return extension_of(file) == ".json";
}

SceneFile read_scene_file(const fs::path& file) {
    JsonReader json = JsonReader::open(file);
    json.check_version(scene_version);
    if (json.has("speakers") && !json.has("sources"))
        throw Error(file, "this is a loudspeaker layout, not a scene");
    SceneFile content{{}, read_scenes_layout(json)};
    if (const auto calibration = json.text("calibration"))
        content.calibration = path_in(file, *calibration);
    Scene& scene = content.scene;
    for (JsonReader& entry : json.objects("sources", most_scene_sources))
        scene.sources.push_back(read_source(entry, file));
    scene.stretch = json.number("stretch", 0.25, 4).value_or(1);
    scene.yaw = {json.number("yaw", -largest_azimuth, largest_azimuth).value_or(0)};
    scene.tilt = {{json.number("head_pitch", -180, 180).value_or(0)},
                  {json.number("head_roll", -180, 180).value_or(0)}};
    scene.air = json.flag("air").value_or(true);
    scene.doppler = json.flag("doppler").value_or(false);
    if (auto room = json.object("room"))
        read_room(*room, scene);
    scene.gain = {json.number("gain_db", -1000, highest_gain.value).value_or(0)};
    scene.pitch = json.number("pitch", -24, 24).value_or(0);
    scene.glide = {json.number("glide", 0, 600).value_or(scene.glide.value)};
    scene.title = json.text("title").value_or("");
    scene.artist = json.text("artist").value_or("");
    for (JsonReader& marker : json.objects("markers", 10'000))
        scene.markers.push_back({{marker.required(marker.number("time", 0, latest_seconds), "time")},
                                 marker.text("name").value_or("")});
    if (auto record = json.object("separated"))
        content.separated = read_record(*record);
    scene.unknown_keys = json.unread();
    return content;
}

SceneFile load_scene_file(const fs::path& file, const Progress& progress, const Relocations& relocations) {
    SceneFile content = read_scene_file(file);
    Scene& scene = content.scene;
    const auto count = static_cast<double>(scene.sources.size());
    double done = 0;
    for (Source& source : scene.sources) {
        const fs::path named = std::exchange(source.file, relocated(source.file, relocations));
        if (std::error_code ignored; !fs::exists(source.file, ignored))
            throw MissingSound(file, named);
        try {
            const OpenedSound sound =
                open_sound(source.file, progress.part(done / count, (done + 1) / count));
            source.parts = {sound.clip};
            if (!sound.notice.empty() && std::ranges::count(content.notices, sound.notice) == 0)
                content.notices.push_back(sound.notice);
        } catch (const Error& error) {
            throw Error(file, std::string("a source cannot be opened: ") + error.what());
        }
        source.file = fs::absolute(source.file);
        ++done;
    }
    return content;
}

std::string scene_text(const SceneFile& content, const fs::path& file) {
    const Scene& scene = content.scene;
    std::vector<JsonWriter> sources;
    for (const Source& source : scene.sources)
        sources.push_back(source_json(source, file));
    JsonWriter json;
    json.number("version", scene_version)
        .objects("sources", sources)
        .number("stretch", scene.stretch)
        .number("yaw", scene.yaw.value)
        .flag("air", scene.air)
        .flag("doppler", scene.doppler)
        .number("gain_db", scene.gain.value)
        .number("pitch", scene.pitch)
        .number("glide", scene.glide.value);
    if (scene.tilt != Tilt())
        json.number("head_pitch", scene.tilt.pitch.value).number("head_roll", scene.tilt.roll.value);
    if (scene.room != VirtualRoom() || !scene.unknown_room_keys.empty())
        json.object("room", room_json(scene));
    if (!scene.title.empty() || !scene.artist.empty())
        json.text("title", scene.title).text("artist", scene.artist);
    std::vector<JsonWriter> markers;
    for (const Marker& marker : scene.markers)
        markers.emplace_back().number("time", marker.time.value).text("name", marker.name);
    if (!markers.empty())
        json.objects("markers", markers);
    if (content.layout && is_preset(*content.layout))
        json.text("layout", content.layout->name);
    else if (content.layout)
        json.object("layout", own_layout_json(*content.layout, true));
    if (!content.calibration.empty())
        json.text("calibration", path_from(file, content.calibration));
    if (content.separated)
        json.object("separated", record_json(*content.separated));
    return json.keep(scene.unknown_keys).str();
}

Scene save_scene(SceneFile content, const fs::path& file, const Progress& progress, StemStorage storage) {
    Scene& scene = content.scene;
    if (scene.is_live())
        throw Error(file, "live input has no recording to save");
    refuse_to_overwrite(scene, file);
    OutputSet outputs;
    PendingFile json(file);
    StemFiles stems(fs::absolute(file).parent_path() / (file.stem().string() + "-stems"), storage);
    std::error_code ignored;
    for (Source& source : scene.sources)
        if (source.file.empty() || !fs::exists(source.file, ignored))
            source.file = stems.add(source.name, source.audio());
    json.write(scene_text(content, file));
    refuse_unreadable(json);
    stems.write(progress);
    stems.commit();
    json.commit();
    outputs.commit();
    return scene;
}

void export_stems(const Scene& scene, const fs::path& folder, const Progress& progress) {
    if (scene.is_live())
        throw Error(folder, "live input has no stems to export");
    StemFiles stems(folder);
    for (const Source& source : scene.sources)
        stems.add(source.name, source.audio());
    stems.write(progress);
    stems.commit();
}

void refuse_to_overwrite(const Scene& scene, const fs::path& output) {
    for (const Source& source : scene.sources)
        refuse_to_overwrite(source.file, output);
}

} // namespace acousma
