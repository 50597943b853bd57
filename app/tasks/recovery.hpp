#pragma once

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

    /// Each sound that has no file is written once.
    void keep(Work work, const Progress& progress = {});
    /// As it was kept: those sounds have no file again.
    Work restore(const Progress& progress = {});
    /// Has the folder removed when this ends.
    void discard() noexcept { discarded_ = true; }

    /// Public only for `std::make_shared`.
    explicit Recovery(std::filesystem::path folder);

private:
    std::filesystem::path scene_file() const { return folder_ / "scene.json"; }
    void remember_sounds(Scene& scene);

    std::filesystem::path folder_;
    int lock_;
    bool locked_;
    std::atomic<bool> discarded_ = false;
    std::vector<Source> written_;
    CalibrationSession written_calibration_;
};

} // namespace acousma
