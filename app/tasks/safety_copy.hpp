#pragma once

#include "app/scene/document.hpp"
#include "app/tasks/jobs.hpp"
#include "app/tasks/messages.hpp"
#include "app/tasks/recovery.hpp"

namespace acousma {

/// Keeps a `Recovery` of a document for as long as that has unsaved changes. A copy that fails is tried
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

    /// Call between gestures. `growing` is as `Recovery::keep` takes it.
    void update(const Document& document, const std::optional<ProgressiveStems>& growing);

    /// Brings the copy up to date, and waits for that: for a program that is being stopped.
    void flush(const Document& document, const std::optional<ProgressiveStems>& growing);

    bool holds(const Work& work) const { return kept_ == work; }

    /// The work is saved, or the user has let it go.
    void discard();

private:
    void keep(const Work& work, const std::optional<ProgressiveStems>& growing);
    void fail(const std::string& message);

    Jobs* jobs_;
    Messages* messages_;
    std::chrono::milliseconds interval_;
    std::shared_ptr<Recovery> recovery_;
    std::optional<Work> kept_;
    bool failing_ = false;
    std::chrono::steady_clock::time_point due_;
    Job job_;
};

} // namespace acousma
