#include "app/tasks/recovery.hpp"

#include "audio/files/output_set.hpp"
#include "audio/files/sound_writer.hpp"
#include "audio/files/spool.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <set>
#include <utility>

namespace acousma {
namespace fs = std::filesystem;
namespace {

fs::path recovery_root() {
    return xdg_folder("XDG_STATE_HOME", ".local/state") / "unsaved";
}

fs::path new_recovery_folder() {
    std::error_code ignored;
    fs::create_directories(recovery_root(), ignored);
    std::string name = (recovery_root() / (std::to_string(std::time(nullptr)) + "-XXXXXX")).string();
    if (mkdtemp(name.data()) == nullptr)
        throw Error(recovery_root(), "cannot hold a copy of unsaved work: " + system_error_text());
    return name;
}

bool has_placeholder(const Source& source) {
    return source.is_entity() && source.sole_asset() != nullptr && source.sole_asset()->clip()->frames() == 1;
}

void put_placeholders(Scene& scene, const Draft& song) {
    const auto is_part = [&](const Asset& term) {
        return std::ranges::any_of(song.entities, [&](const Source& entity) { return entity.plays(term); });
    };
    for (Source& source : scene.sources)
        if (const Asset* stem = source.sole_asset();
            source.is_entity() && stem != nullptr && std::ranges::all_of(stem->terms(), is_part))
            source.play(Asset(clip_in_memory(Buffer(2, 1), source.rate())));
}

} // namespace

Recovery::Recovery() : Recovery(new_recovery_folder()) {}

Recovery::Recovery(fs::path folder)
    : folder_(std::move(folder)), lock_(open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)),
      locked_(flock(lock_, LOCK_EX | LOCK_NB) == 0) {}

std::shared_ptr<Recovery> Recovery::abandoned() {
    std::error_code ignored;
    const std::set<fs::path, std::greater<>> latest_first(fs::directory_iterator(recovery_root(), ignored),
                                                          {});
    for (const fs::path& folder : latest_first)
        if (auto found = std::make_shared<Recovery>(folder);
            found->locked_ && fs::exists(found->scene_file(), ignored))
            return found;
    return nullptr;
}

Recovery::~Recovery() {
    if (std::error_code ignored; locked_ && (discarded_ || !fs::exists(scene_file(), ignored)))
        fs::remove_all(folder_, ignored);
    close(lock_);
}

void Recovery::keep(Scene scene, const ViewState& view, const Progress& progress,
                    const Draft* unfinished_song) {
    OutputSet outputs;
    const SharedClip song =
        unfinished_song != nullptr && unfinished_song->parts ? unfinished_song->parts->whole() : nullptr;
    if (song && song != written_song_)
        write_sound(song_file(), *song);
    if (song)
        put_placeholders(scene, *unfinished_song);
    use_stored_files(scene, written_);
    StoredAssets fresh =
        save_scene({.scene = scene, .view = view}, scene_file(), progress, StemStorage::exact);
    outputs.commit();
    written_song_ = song;

    const std::vector<Asset> in_use = assets_of(scene);
    for (std::error_code ignored; const auto& [id, file] : written_)
        if (std::ranges::count(in_use, id, &Asset::id) > 0)
            fresh.emplace(id, file);
        else
            fs::remove(file, ignored);
    written_ = std::move(fresh);
}

Opened Recovery::restore(const SongBackEnds& back_ends, const Progress& progress) {
    Opened opened = open_scene(scene_file(), progress);
    opened.notices.clear();
    opened.calibration_file.clear();
    opened.back_ends = back_ends;
    std::error_code ignored;
    exchange_assets(opened.scene, [&](const Asset& asset) {
        if (!fs::equivalent(asset.file().parent_path().parent_path(), folder_, ignored))
            return asset;
        written_[asset.id()] = asset.file();
        return asset.stored_in({});
    });

    std::vector<Source> unfinished;
    std::ranges::copy_if(opened.scene.sources, std::back_inserter(unfinished), has_placeholder);
    if (unfinished.empty() || !fs::exists(song_file(), ignored))
        return opened;
    for (Source& source :
         unfinished) { // the placeholders are all alike, and each is to have its own successor
        source.play({source.sole_asset()->clip(), Recipe{Recipe::Step::stem, {}, std::to_string(source.id)}});
        *opened.scene.find(source.id) = source;
    }
    opened.analysis = analyse(Asset(open_sound(song_file()).clip), {});
    opened.draft = draft_of_song(*opened.analysis, back_ends);
    replace_stems(opened.scene, unfinished, matched_by_part(unfinished, opened.draft->entities));
    return opened;
}

} // namespace acousma
