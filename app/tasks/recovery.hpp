#pragma once

#include "app/tasks/opening.hpp"

#include <atomic>

namespace acousma {

/// A folder in the user's XDG state folder that holds a copy of unsaved work. It is locked for as long as
/// its owner runs, so one that is not locked was left by a crash. One thread at a time may use it.
class Recovery {
public:
    /// A new folder. Throws `Error`.
    Recovery();
    /// Takes over the latest that was left with work in it; null if there is none.
    static std::shared_ptr<Recovery> abandoned();

    Recovery(const Recovery&) = delete;
    Recovery& operator=(const Recovery&) = delete;
    /// Leaves the work on the disk, unless it was discarded.
    ~Recovery();

    /// Each asset that has no file is written once. The stems of an `unfinished_song`, which may be null, are
    /// not
    /// waited for: the song is kept whole, and they get a placeholder.
    void keep(Scene scene, const ViewState& view = {}, const Progress& progress = {},
              const Draft* unfinished_song = nullptr);

    /// As it was kept: those assets have no file again. A song that was unfinished is separated again.
    Opened restore(const SongBackEnds& back_ends, const Progress& progress = {});

    /// Has the folder removed when this ends.
    void discard() noexcept { discarded_ = true; }

    /// Public only for `std::make_shared`.
    explicit Recovery(std::filesystem::path folder);

private:
    std::filesystem::path scene_file() const { return folder_ / "scene.json"; }
    std::filesystem::path song_file() const { return folder_ / "song.wav"; }

    std::filesystem::path folder_;
    int lock_;
    bool locked_;
    std::atomic<bool> discarded_ = false;
    StoredAssets written_;
    SharedClip written_song_;
};

} // namespace acousma
