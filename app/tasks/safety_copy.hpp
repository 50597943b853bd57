#pragma once

#include "app/tasks/project.hpp"
#include "app/tasks/recovery.hpp"

namespace acousma {

/// Keeps a `Recovery` of a project for as long as that has unsaved changes. A copy that fails is tried
/// again, and only the first of a run of failures is reported.
class SafetyCopy {
public:
    /// `interval` is the least time between copies.
    SafetyCopy(Jobs& jobs, Messages& messages, std::chrono::milliseconds interval)
        : jobs_(&jobs), messages_(&messages), interval_(interval) {}

    /// Work that an earlier run left unsaved, until the user has said what to do with it.
    std::shared_ptr<Recovery> offered = Recovery::abandoned();

    /// Goes on with a recovery that has been restored.
    void adopt(std::shared_ptr<Recovery> recovery);

    /// Call between gestures.
    void update(const Project& project);

    /// Brings the copy up to date, and waits for that: for a program that is being stopped.
    void flush(const Project& project);

    bool holds(const Scene& scene) const { return kept_ == scene; }

    /// The work is saved, or the user has let it go.
    void discard();

private:
    void keep(const Project& project);
    void fail(const std::string& message);

    Jobs* jobs_;
    Messages* messages_;
    std::chrono::milliseconds interval_;
    std::shared_ptr<Recovery> recovery_;
    std::optional<Scene> kept_;
    bool failing_ = false;
    std::chrono::steady_clock::time_point due_;
    Job job_;
};

} // namespace acousma
