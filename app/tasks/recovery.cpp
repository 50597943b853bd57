#include "app/tasks/recovery.hpp"

#include "app/tasks/saving.hpp"
#include "audio/core/error.hpp"
#include "audio/files/open_sound.hpp"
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

void Recovery::keep(Work work, const Progress& progress, const std::optional<ProgressiveStems>& growing) {
    OutputSet outputs;
    if (growing && growing->whole() != written_song_) {
        write_sound(song_file(), *growing->whole());
        placeholder_ = clip_in_memory(Buffer(2, 1), growing->whole()->rate());
    }
    const auto grows = [&](const SharedClip& part) {
        return growing && std::ranges::count(growing->clips(), part) > 0;
    };
    for (Source& source : work.scene.sources)
        if (!source.parts.empty() && std::ranges::all_of(source.parts, grows))
            source.parts = {placeholder_};
    for (Source& source : work.scene.sources)
        if (const auto twin = std::ranges::find(written_, source.parts, &Source::parts);
            twin != written_.end())
            source.file = twin->file;
    const bool known = work.calibration == std::exchange(written_calibration_, {});
    Scene saved = save_work(work, scene_file(), progress, StemStorage::exact, known).scene;
    outputs.commit();
    written_song_ = growing ? growing->whole() : nullptr;
    written_calibration_ = work.calibration;
    for (const Source& old : written_)
        if (std::error_code ignored;
            std::ranges::find(saved.sources, old.file, &Source::file) == saved.sources.end())
            fs::remove(old.file, ignored);
    remember_sounds(saved);
}

Work Recovery::restore(const Progress& progress) {
    std::vector<std::string> unheeded;
    Work work = load_work(scene_file(), unheeded, progress);
    remember_sounds(work.scene);
    return work;
}

SharedClip Recovery::unseparated_song(const Scene& scene) const {
    std::error_code ignored;
    return std::ranges::any_of(scene.sources, has_placeholder) && fs::exists(song_file(), ignored)
               ? open_sound(song_file()).clip
               : nullptr;
}

bool Recovery::has_placeholder(const Source& source) {
    return source.origin && source.audio()->frames() == 1;
}

void Recovery::remember_sounds(Scene& scene) {
    written_.clear();
    for (Source& source : scene.sources)
        if (std::error_code ignored;
            fs::equivalent(source.file.parent_path().parent_path(), folder_, ignored)) {
            written_.push_back(source);
            source.file.clear();
        }
}

} // namespace acousma
