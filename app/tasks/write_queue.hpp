#pragma once

#include "app/tasks/jobs.hpp"
#include "app/tasks/messages.hpp"

#include <deque>

namespace acousma {

/// Writes that the user has asked for, done one at a time and in order. No other work cancels one: each is
/// finished, or its failure is reported.
class WriteQueue {
public:
    struct Write {
        std::string label;
        std::function<Jobs::Task()> begin; ///< called when its turn has come
        std::function<bool()> ready = [] { return true; };
    };

    WriteQueue(Jobs& jobs, Messages& messages) : jobs_(&jobs), messages_(&messages) {}

    void add(Write write) { waiting_.push_back(std::move(write)); }

    bool busy() const noexcept { return !waiting_.empty() || !label_.empty(); }

    /// Whether the next is not ready, and nothing is being written.
    bool held() const noexcept { return !waiting_.empty() && label_.empty(); }

    /// Call after `Jobs::poll`.
    void update();

private:
    Jobs* jobs_;
    Messages* messages_;
    std::deque<Write> waiting_;
    std::string label_; // of the one under way, until its outcome has been told
    Job job_;
};

} // namespace acousma
