#include "app/formats/mix_file.hpp"

#include "app/formats/scene_controls_json.hpp"
#include "app/formats/source_json.hpp"
#include "app/scene/ambience.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/upmix.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t mix_version = 1;
constexpr const char* ambience_word = "ambience";

std::vector<std::string> part_words() {
    std::vector<std::string> words(song_part_words.begin(), song_part_words.end());
    words.emplace_back(ambience_word);
    return words;
}

/// Empty for a source that is no part of a song.
std::string part_word_of(const Source& source, const Scene& scene) {
    if (source.is_entity() && source.name == ambience_name)
        return ambience_word;
    const bool has_parts =
        std::ranges::any_of(scene.sources, [](const Source& any) { return any.part != SongPart::rest; });
    return source.part != SongPart::rest || (has_parts && source.is_entity()) ? word_for(source.part) : "";
}

/// The one that stands for the part: its namesake, or else the first. Null if the scene lacks the part.
const Source* main_source(const Scene& scene, const std::string& part) {
    const Source* found = nullptr;
    for (const Source& source : scene.sources)
        if (part_word_of(source, scene) == part &&
            (found == nullptr || (source.name == name_of(source.part) && found->name != source.name)))
            found = &source;
    return found;
}

Mix untouched_mix(const Source& source) {
    Mix mix;
    mix.role = source.name == ambience_name ? Role::ambience : Role::source;
    mix.position = source.home();
    return mix;
}

JsonReader reader_of(const std::string& keys) {
    return JsonReader::within("the mix", keys.empty() ? "{}" : keys);
}

void read_part(JsonReader& json, Source& source) {
    source.mix = read_mix(json, source.mix);
    if (has_automation(json))
        source.automation = read_automation(json, source.mix.position);
}

void note_unread(const JsonReader& json, const fs::path& file, Notices& notices) {
    if (const std::string unread = json.unread(); !unread.empty())
        notices.push_back(fmt::format("{}: {} means nothing in a mix", file.string(),
                                      fmt::join(reader_of(unread).keys(), ", ")));
}

} // namespace

PartMix load_mix(const fs::path& file, Notices& notices) {
    JsonReader json = JsonReader::open(file);
    if (json.has("sources") || json.has("speakers"))
        throw Error(file, "this is a scene or a layout, not a mix");
    json.check_version(mix_version);
    const std::optional<bool> ambience = json.flag(ambience_word);
    PartMix mix;
    if (auto parts = json.object("parts"))
        for (const std::string& word : parts->keys()) {
            if (std::ranges::count(part_words(), word) == 0)
                parts->fail(word, fmt::format("is no part; they are: {}", fmt::join(part_words(), ", ")));
            JsonReader part = parts->required(parts->object(word), word);
            mix.parts[word] = part.unread();
            Source trial;
            read_part(part, trial);
            note_unread(part, file, notices);
        }
    mix.scene_keys = json.unread();
    Scene trial;
    read_scene_controls(json, trial);
    mix.ambience = ambience.value_or(trial.upmix);
    note_unread(json, file, notices);
    return mix;
}

void save_mix(const PartMix& mix, const fs::path& file) {
    JsonWriter parts;
    for (const auto& [word, keys] : mix.parts)
        if (!keys.empty())
            parts.object(word, JsonWriter().keep(keys));
    JsonWriter json;
    json.number("version", mix_version).keep(mix.scene_keys);
    json.flag(ambience_word, mix.ambience);
    const PendingFolder made(fs::absolute(file).parent_path());
    write_text_file(file, json.object("parts", parts).str());
}

PartMix mix_of(const Scene& scene) {
    const auto changes = [](const auto& write, const auto& now, const auto& untouched) {
        JsonWriter changed;
        JsonWriter usual;
        write(changed, now);
        write(usual, untouched);
        return changed.less(usual).compact();
    };
    PartMix mix{changes(write_scene_controls, scene, Scene()), ambience_is_on(scene)};
    for (const std::string& word : part_words())
        if (const Source* source = main_source(scene, word))
            mix.parts[word] = changes(write_mix, source->mix, untouched_mix(*source));
    return mix;
}

void apply_to_part(Scene& scene, const std::string& part, const std::string& keys) {
    const Source* leader = main_source(scene, part);
    for (Source& source : scene.sources) {
        if (leader == nullptr || part_word_of(source, scene) != part)
            continue;
        JsonReader json = reader_of(keys);
        read_part(json, source);
        if (json.has("azimuth"))
            source.mix.position.azimuth =
                source.mix.position.azimuth + (source.home().azimuth - leader->home().azimuth);
        if (json.has("azimuth") && !json.has("path") && source.automation.on_path())
            source.automation.leave_path();
    }
}

void apply_mix(Scene& scene, const PartMix& mix) {
    JsonReader json = reader_of(mix.scene_keys);
    const bool was_upmix = scene.upmix;
    read_scene_controls(json, scene);
    if (scene.upmix != was_upmix)
        place_for_upmix(scene, scene.upmix);
    for (const auto& [part, keys] : mix.parts)
        apply_to_part(scene, part, keys);
    if (mix.ambience)
        set_ambience(scene, true);
}

PartMix with_upmix(PartMix mix) {
    mix.scene_keys = JsonWriter().keep(mix.scene_keys).flag("upmix", true).compact();
    mix.ambience = true;
    return mix;
}

void clear_mix(Scene& scene) {
    if (scene.upmix)
        place_for_upmix(scene, false);
    JsonWriter usual;
    write_scene_controls(usual, Scene());
    JsonReader json = reader_of(usual.compact());
    read_scene_controls(json, scene);
    scene.rhythm = {};
    scene.tilt = {};
    scene.room = {};
    for (const std::string& word : part_words())
        if (const Source* source = main_source(scene, word))
            scene.find(source->id)->mix = untouched_mix(*source);
}

} // namespace acousma
