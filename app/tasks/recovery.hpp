#pragma once

#include "analysis/separation/progressive_stems.hpp"
#include "app/scene/work.hpp"
#include "audio/core/progress.hpp"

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

    /// Each sound that has no file is written once. The stems of a `growing` song are not waited for: the
    /// song is kept whole, and they get a placeholder.
    void keep(Work work, const Progress& progress = {}, const std::optional<ProgressiveStems>& growing = {});
    /// As it was kept: those sounds have no file again.
    Work restore(const Progress& progress = {});

    /// The song that the placeholders of a restored scene are the parts of; null if it has none.
    SharedClip unseparated_song(const Scene& scene) const;
    static bool has_placeholder(const Source& source);

    /// Has the folder removed when this ends.
    void discard() noexcept { discarded_ = true; }

    /// Public only for `std::make_shared`.
    explicit Recovery(std::filesystem::path folder);

private:
    std::filesystem::path scene_file() const { return folder_ / "scene.json"; }
    std::filesystem::path song_file() const { return folder_ / "song.wav"; }
    void remember_sounds(Scene& scene);

    std::filesystem::path folder_;
    int lock_;
    bool locked_;
    std::atomic<bool> discarded_ = false;
    std::vector<Source> written_;
    SharedClip written_song_;
    SharedClip placeholder_;
    CalibrationSession written_calibration_;
};

} // namespace acousma
