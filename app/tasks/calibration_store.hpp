#pragma once

#include "app/scene/calibration.hpp"
#include "app/tasks/write_queue.hpp"

namespace acousma {

/// Keeps the hall's calibration in a folder, so that it stays between runs without being saved.
class CalibrationStore {
public:
    /// Reads what the folder holds. If that fails it is reported, and there is no calibration.
    CalibrationStore(const std::filesystem::path& folder, Jobs& jobs, Messages& messages);

    /// As it was read, or last given to `keep`.
    const CalibrationSession& kept() const noexcept { return kept_; }

    /// Call between gestures. It writes in the background, and only if there has been a change.
    void keep(const CalibrationSession& session);

    /// Waits until all is written: for a program that is ending.
    void flush();

private:
    std::filesystem::path file_;
    Jobs* jobs_;
    WriteQueue writes_;
    CalibrationSession kept_;
};

} // namespace acousma
