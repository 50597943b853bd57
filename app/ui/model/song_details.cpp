#include "app/ui/model/song_details.hpp"

#include "app/scene/hasher.hpp"
#include "audio/files/file_bytes.hpp"
#include "audio/files/spool.hpp"

#include <utility>

namespace acousma {
namespace fs = std::filesystem;
namespace {

std::string picture_beside(const fs::path& song) {
    constexpr std::int64_t most_bytes = 32 << 20;
    std::error_code ignored;
    const fs::path folder = fs::is_directory(song, ignored) ? song : song.parent_path();
    for (const char* name : {"cover", "Cover", "folder", "Folder", "front", "Front"})
        for (const char* ending : {".jpg", ".jpeg", ".png"})
            if (const fs::path file = folder / (std::string(name) + ending);
                song.has_parent_path() && fs::is_regular_file(file, ignored)) {
                FileBytes bytes(file);
                return bytes.at(0, std::min(bytes.size(), most_bytes));
            }
    return "";
}

/// Its name changes with its content, because panels keep pictures by name. Only the newest is kept.
fs::path shared_copy(const std::string& picture) {
    const fs::path folder = xdg_folder("XDG_CACHE_HOME", ".cache") / "cover";
    fs::path file =
        folder / (hex_of(Hasher().add(picture).id()) + (picture.starts_with("\x89PNG") ? ".png" : ".jpg"));
    try {
        if (std::error_code ignored; !fs::exists(file, ignored)) {
            fs::remove_all(folder, ignored);
            const PendingFolder made(folder);
            write_text_file(file, picture);
        }
        return file;
    } catch (const Error&) {
        return {};
    }
}

} // namespace

const SongInfo* SongDetails::info_of(const fs::path& file) {
    if (const auto found = infos_.find(file); found != infos_.end())
        return &found->second;
    wanted_.insert(file);
    return nullptr;
}

void SongDetails::update(const Project& project) {
    if (!wanted_.empty() && !reading_.running())
        reading_ = jobs_->start("", [this, files = std::exchange(wanted_, {})](const Progress& progress) {
            std::map<fs::path, SongInfo> read;
            for (const fs::path& file : files) {
                progress.report(0);
                read[file] = read_song_info(file);
            }
            return [this, read] { infos_.insert(read.begin(), read.end()); };
        });
    if (std::exchange(project_, project.id) == project.id)
        return;
    decoding_ = jobs_->start("", [this, tags = tags_of(project.scene()), opened = project.file,
                                  song = project.song ? project.file : fs::path()](const Progress&) {
        constexpr std::size_t widest = 512;
        const std::string bytes = tags.cover->empty() ? picture_beside(song) : *tags.cover;
        const std::optional<ColourPicture> picture = decode_picture(bytes, widest);
        return [this, cover = picture ? std::make_shared<const ColourPicture>(*picture) : nullptr,
                file = picture ? shared_copy(bytes) : fs::path(), lyrics = lyrics_of(opened, tags)] {
            lyrics_ = lyrics;
            cover_ = cover;
            cover_file_ = file;
        };
    });
}

std::string title_of(const Project& project) {
    const std::string title = project.scene().tags.text("TITLE");
    std::error_code ignored;
    const bool has_ending = fs::is_regular_file(project.file, ignored);
    return !title.empty() ? title : (has_ending ? project.file.stem() : project.file.filename()).string();
}

} // namespace acousma
