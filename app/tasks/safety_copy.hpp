#pragma once

#include "app/tasks/piece.hpp"
#include "app/tasks/recovery.hpp"

namespace acousma {

/// Keeps a `Recovery` of the open piece for as long as that has unsaved changes.
class SafetyCopy {
public:
    explicit SafetyCopy(Jobs& jobs) : jobs_(&jobs) {}

    /// Work that an earlier run left unsaved, until the user has said what to do with it.
    std::shared_ptr<Recovery> offered = Recovery::abandoned();

    /// Goes on with a recovery that has been restored.
    void adopt(std::shared_ptr<Recovery> recovery);
    /// Call once a frame, between gestures. Throws `Error`.
    void update(Piece& piece);
    /// The work is saved, or the user has let it go.
    void discard();

private:
    Jobs* jobs_;
    std::shared_ptr<Recovery> recovery_;
    Scene kept_;
    bool failed_ = false; // or still writing; the user is told of a failure only once
    std::chrono::steady_clock::time_point due_;
};

} // namespace acousma
