#pragma once

#include "audio/core/progress.hpp"

#include <atomic>
#include <list>
#include <memory>
#include <string>
#include <thread>

namespace acousma {

/// Long work, done off the window's thread.
class Jobs {
public:
    /// Runs on the window's thread once the work is done, to put its result in place.
    using Finish = std::function<void()>;
    using Work = std::function<Finish(const Progress&)>;

    struct Job {
        std::string kind;
        std::string label; ///< shown with its progress; empty for work that the user need not see
        std::atomic<double> fraction = 0;
        std::atomic<bool> cancelled = false;
        std::atomic<bool> ended = false;
        Finish finish;
        std::jthread thread;
    };

    /// `report` is given the message of any work that fails.
    explicit Jobs(std::function<void(const std::string&)> report) : report_(std::move(report)) {}
    Jobs(const Jobs&) = delete;
    Jobs& operator=(const Jobs&) = delete;
    ~Jobs();

    /// Cancels any other job of the same kind.
    void start(const std::string& kind, std::string label, Work work);
    void cancel(const std::string& kind);
    bool running(const std::string& kind) const;

    /// Finishes what has ended. A cancelled job is never finished.
    void poll();

    std::list<Job>& all() noexcept { return jobs_; }

private:
    std::function<void(const std::string&)> report_;
    std::list<Job> jobs_;
};

} // namespace acousma
