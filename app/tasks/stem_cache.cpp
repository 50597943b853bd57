#include "app/tasks/stem_cache.hpp"

#include "app/formats/json.hpp"
#include "app/scene/hasher.hpp"
#include "audio/files/output_set.hpp"
#include "audio/files/spool.hpp"

#include <fmt/format.h>

#include <fstream>

namespace acousma {
namespace fs = std::filesystem;
namespace {

/// Raise this with any change to how recordings are read or separated.
constexpr int separation_version = 2;

constexpr const char* notes_folder = "files";

struct CacheEntry {
    fs::file_time_type used;
    fs::path folder;
    std::uintmax_t bytes;
};

std::vector<fs::path> contents_of_folder(const fs::path& folder) {
    std::vector<fs::path> files;
    std::error_code error; // another program may be removing them
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error))
        files.push_back(entry->path());
    return files;
}

/// Those that have been unused for longest come first.
std::vector<CacheEntry> entries_in(const fs::path& cache) {
    std::vector<CacheEntry> entries;
    std::error_code error;
    for (const fs::path& folder : contents_of_folder(cache)) {
        if (folder.filename() == notes_folder)
            continue;
        CacheEntry& entry = entries.emplace_back(CacheEntry{fs::last_write_time(folder, error), folder, 0});
        for (const fs::path& file : contents_of_folder(folder))
            if (const std::uintmax_t size = fs::file_size(file, error); !error)
                entry.bytes += size;
    }
    std::ranges::sort(entries, {}, &CacheEntry::used);
    return entries;
}

void remove_entry(const fs::path& folder) {
    std::error_code ignored;
    fs::remove(folder / "scene.json", ignored);
    fs::remove_all(folder, ignored);
}

} // namespace

StemCache::StemCache(double gigabytes)
    : folder_(xdg_folder("XDG_CACHE_HOME", ".cache") / "stems"),
      limit_(static_cast<std::uintmax_t>(1e9 * gigabytes)) {}

fs::path StemCache::entry_for(const AssetId& recording, const SongBackEnds& back_ends) const {
    return folder_ /
           hex_of(Hasher()
                      .add(recording)
                      .add(fmt::format("{} {} {} {}", separation_version, back_ends.quick->fingerprint(),
                                       back_ends.best->fingerprint(), back_ends.all_are_songs))
                      .id());
}

fs::path StemCache::note_for(const fs::path& file) const {
    Hasher hasher;
    hasher.add(std::array{separation_version}).add(file.filename().native()); // the notices name it
    std::ifstream stream(file, std::ios::binary);
    for (std::vector<char> block(1 << 18); stream.read(block.data(), std::ssize(block)).gcount() > 0;)
        hasher.add(std::span(block).first(stream.gcount()));
    return folder_ / notes_folder / (hex_of(hasher.id()) + ".json");
}

std::optional<StemCache::KnownFile> StemCache::known_file(const fs::path& file) const {
    if (limit_ == 0)
        return {};
    try {
        JsonReader json = JsonReader::open(note_for(file));
        const std::string hex = json.required(json.text("recording"), "recording");
        return KnownFile{
            {std::stoull(hex.substr(0, 16), nullptr, 16), std::stoull(hex.substr(16), nullptr, 16)},
            json.texts("notices")};
    } catch (const std::exception&) {
        return {};
    }
}

void StemCache::note_file(const fs::path& file, const KnownFile& known) const {
    if (limit_ == 0)
        return;
    try {
        const PendingFolder made(folder_ / notes_folder);
        write_text_file(
            note_for(file),
            JsonWriter().text("recording", hex_of(known.recording)).texts("notices", known.notices).str());
    } catch (const Error&) { // it will be decoded again
    }
}

std::vector<Source> StemCache::find(const AssetId& recording, const SongBackEnds& back_ends,
                                    const Tags& tags) const {
    if (limit_ == 0)
        return {};
    const fs::path entry = entry_for(recording, back_ends);
    try {
        Scene scene = read_scene_file(entry / "scene.json").scene;
        exchange_assets(scene, [&](const Asset& stem) {
            const OpenedSound sound = open_sound(stem.file());
            if (!sound.notice.empty())
                throw Error(sound.notice);
            return Asset::unhashed(sound.clip, stem.file(), tags).stored_in({});
        });
        std::error_code ignored;
        fs::last_write_time(entry, fs::file_time_type::clock::now(), ignored);
        return scene.sources;
    } catch (const std::runtime_error&) {
        return {};
    }
}

void StemCache::keep(const AssetId& recording, const SongBackEnds& back_ends,
                     const std::vector<Source>& entities, const Progress& progress) const {
    constexpr std::uintmax_t left_free = 1'000'000'000; // on the disk
    std::uintmax_t needed = 0;
    for (const Source& entity : entities)
        needed += entity.audio()->frames() * entity.channels() * sizeof(float);
    if (needed > limit_)
        return;
    const fs::path entry = entry_for(recording, back_ends);
    try {
        trim(needed);
        const PendingFolder made(entry);
        if (fs::space(entry).available < needed + left_free)
            return;
        OutputSet outputs;
        Scene scene;
        for (const Source& entity : entities) {
            const fs::path file = entry / fmt::format("{}.wav", scene.sources.size() + 1);
            progress.report(static_cast<double>(scene.sources.size()) / static_cast<double>(entities.size()));
            write_sound(file, *entity.audio());
            scene.sources.emplace_back(entity).play(Asset::unopened(file));
        }
        write_text_file(entry / "scene.json", scene_text({scene}, entry / "scene.json"));
        outputs.commit();
        trim();              // another program may have added one meanwhile
    } catch (const Error&) { // it will be separated again
    } catch (const fs::filesystem_error&) {
    }
}

std::uintmax_t StemCache::bytes() const {
    std::uintmax_t total = 0;
    for (const CacheEntry& entry : entries_in(folder_))
        total += entry.bytes;
    return total;
}

void StemCache::trim(std::uintmax_t more) const {
    std::uintmax_t total = bytes() + more;
    for (const CacheEntry& entry : entries_in(folder_))
        if (total > limit_) {
            remove_entry(entry.folder);
            total -= std::min(entry.bytes, total);
        }
}

void StemCache::clear() const {
    std::ranges::for_each(contents_of_folder(folder_), remove_entry);
}

} // namespace acousma
