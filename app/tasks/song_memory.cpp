#include "app/tasks/song_memory.hpp"

#include "app/scene/ambience.hpp"
#include "app/scene/entities.hpp"
#include "app/scene/hasher.hpp"
#include "app/scene/practising.hpp"
#include "app/scene/replacing_stems.hpp"
#include "audio/files/pending_file.hpp"
#include "audio/files/spool.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

fs::path memory_file(const AssetId& song, bool own_mix) {
    return xdg_folder("XDG_DATA_HOME", ".local/share") / "songs" /
           (hex_of(song) + (own_mix ? " own mix.json" : ".json"));
}

} // namespace

std::optional<SongMemory> load_song_memory(const AssetId& song) {
    for (const bool own_mix : {true, false})
        if (std::error_code ignored; fs::exists(memory_file(song, own_mix), ignored)) {
            const SceneFile content = read_scene_file(memory_file(song, own_mix));
            return SongMemory{content.scene, content.view, own_mix};
        }
    return {};
}

void save_song_memory(const AssetId& song, const SongMemory& memory) {
    const fs::path file = memory_file(song, memory.has_own_mix);
    SceneFile content{.scene = memory.scene, .view = memory.view};
    content.scene.tags = {};
    content.scene.tags.set("TITLE",
                           memory.scene.tags.text("TITLE")); // for a person who looks into the folder
    exchange_assets(content.scene,
                    [&](const Asset&) { return Asset::unopened(file.parent_path() / "none"); });
    const PendingFolder made(file.parent_path());
    write_text_file(file, scene_text(content, file));
    std::error_code ignored;
    fs::remove(memory_file(song, !memory.has_own_mix), ignored);
}

void restore_settings(Scene& scene, const Scene& remembered) {
    const Scene fresh = std::exchange(scene, remembered);
    scene.tags = fresh.tags;
    scene.sources = fresh.sources;
    set_click(scene, has_role(remembered, Role::click));
    set_count_in(scene, has_role(remembered, Role::count_in) ? remembered.count_in_bars : 0);
    std::vector<Source> unused = remembered.sources;
    std::erase_if(unused, [](const Source& old) { return old.name == ambience_name; });
    for (Source& source : scene.sources) {
        const auto remoteness = [&](const Source& old) {
            return std::tuple(old.part != source.part, old.is_metronome() != source.is_metronome(),
                              abs(old.home().azimuth - source.home().azimuth), old.name != source.name);
        };
        const auto old = std::ranges::min_element(unused, {}, remoteness);
        if (old == unused.end() || old->part != source.part || old->is_metronome() != source.is_metronome())
            continue;
        old->regions = source.regions;
        old->id = source.id;
        source = with_settings_of(*old, source);
        unused.erase(old);
    }
    set_ambience(scene, ambience_is_on(remembered));
}

} // namespace acousma
