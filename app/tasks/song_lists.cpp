#include "app/tasks/song_lists.hpp"

#include "app/formats/playlist_file.hpp"
#include "app/tasks/stems_in.hpp"

#include <cstring>
#include <set>

namespace acousma {
namespace fs = std::filesystem;
namespace {

/// As "01 Harbour" is.
bool is_numbered(const fs::path& file) {
    return file.filename().string().find_first_not_of("0123456789") >= 2;
}

/// Lossy coding pads stems unequally.
bool have_one_length(std::span<const SongInfo> songs) {
    const auto [shortest, longest] = std::ranges::minmax(songs, {}, &SongInfo::length);
    return shortest.length > Seconds{0} && longest.length - shortest.length < Seconds{0.1};
}

bool by_natural_name(const fs::path& a, const fs::path& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
}

/// By their tags if they are one album with a number for each; else by name, with 2 before 10.
std::vector<fs::path> in_album_order(std::vector<fs::path> files) {
    constexpr std::size_t longest_album = 200;
    std::ranges::sort(files, by_natural_name);
    std::map<std::pair<int, int>, fs::path> by_place;
    std::set<std::string> albums;
    for (std::size_t k = 0; k < files.size() && files.size() <= longest_album; ++k)
        if (const SongInfo info = read_song_info(files[k]); info.place.second > 0) {
            by_place[info.place] = files[k];
            albums.insert(info.album);
        }
    if (by_place.size() == files.size() && albums.size() == 1)
        std::ranges::transform(by_place, files.begin(), [](const auto& entry) { return entry.second; });
    return files;
}

class Lister {
public:
    Lister(FolderKind when_unsure, Progress progress)
        : when_unsure_(when_unsure), progress_(std::move(progress)) {}

    SongList list;

    void add(const std::vector<fs::path>& inputs) {
        for (std::vector waiting(inputs.rbegin(), inputs.rend()); !waiting.empty(); progress_.report(0)) {
            const fs::path input = waiting.back();
            waiting.pop_back();
            std::error_code ignored;
            const bool is_folder = fs::is_directory(input, ignored);
            if (!is_folder && !is_playlist_file(input))
                list.songs.push_back(input);
            else if (entered_.insert(fs::canonical(input, ignored))
                         .second) { // a link or a list may lead back
                const std::vector<fs::path> within =
                    is_folder ? enter(input) : load_playlist(input, list.notices);
                waiting.insert(waiting.end(), within.rbegin(), within.rend());
            }
        }
    }

private:
    /// Adds its own songs, and returns its subfolders.
    std::vector<fs::path> enter(const fs::path& folder) {
        const std::vector<fs::path> files = sound_files_in(folder);
        FolderKind kind = kind_of_folder(folder);
        if (kind == FolderKind::unsure) {
            list.unsure.push_back(folder);
            kind = when_unsure_;
        }
        if (kind != FolderKind::album) {
            list.songs.push_back(folder);
            return {};
        }
        std::ranges::copy(in_album_order(files), std::back_inserter(list.songs));
        std::vector<fs::path> inner = subfolders_of(folder);
        std::ranges::sort(inner, by_natural_name);
        return inner;
    }

    FolderKind when_unsure_;
    Progress progress_;
    std::set<fs::path> entered_;
};

FolderKind kind_of_sounds(const std::vector<fs::path>& files) {
    std::vector<SongInfo> songs;
    std::set<int> tracks;
    std::set<std::string> titles;
    std::size_t named_as_parts = 0;
    for (const fs::path& file : files) {
        const SongInfo& song = songs.emplace_back(read_song_info(file));
        if (song.place.second > 0)
            tracks.insert(song.place.second);
        if (!song.title.empty())
            titles.insert(without_version(song.title));
        named_as_parts += names_a_part(song.title.empty() ? file.stem().string() : song.title) ? 1 : 0;
    }
    const auto most = [&](std::size_t count) { return count > 1 && 2 * count > files.size(); };
    const bool of_one_length = have_one_length(songs);
    if (most(named_as_parts) && (of_one_length || !most(tracks.size())))
        return FolderKind::stems;
    if (most(tracks.size()) || (most(titles.size()) && !of_one_length))
        return FolderKind::album;
    if (std::ranges::all_of(files, is_numbered) && named_as_parts == 0)
        return of_one_length ? FolderKind::unsure : FolderKind::album;
    return of_one_length && !most(titles.size()) ? FolderKind::stems : FolderKind::unsure;
}

} // namespace

FolderKind kind_of_folder(const fs::path& folder) {
    constexpr std::size_t most_examined = 12;
    std::vector<fs::path> files = sound_files_in(folder);
    if (std::error_code ignored; !files.empty() && fs::exists(folder / "scene.json", ignored))
        return FolderKind::stems;
    if (files.size() < 2 || files.size() > most_scene_sources)
        return FolderKind::album;
    files.resize(std::min(files.size(), most_examined));
    return kind_of_sounds(files);
}

SongList songs_in(const std::vector<fs::path>& inputs, FolderKind when_unsure, const Progress& progress) {
    Lister lister(when_unsure, progress);
    lister.add(inputs);
    if (lister.list.songs.empty())
        throw Error(inputs.at(0), is_playlist_file(inputs.front()) ? "this playlist names no file"
                                                                   : "this folder has no sound files");
    return lister.list;
}

} // namespace acousma
