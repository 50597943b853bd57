#pragma once

#include "audio/core/progress.hpp"

#include <atomic>
#include <list>
#include <memory>
#include <string>
#include <thread>

namespace acousma {

class Job;

/// Long work, done off the thread that owns this. All its methods are for that thread.
class Jobs {
public:
    /// Runs on the owner's thread once the work is done, to put its result in place.
    using Finish = std::function<void()>;
    using Task = std::function<Finish(const Progress&)>;

    struct Status {
        std::string label; ///< shown with its progress; empty for work that the user need not see
        std::chrono::steady_clock::time_point started = std::chrono::steady_clock::now();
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

    /// Whatever the `Finish` refers to must outlive the handle, and no more.
    [[nodiscard]] Job start(std::string label, Task task);

    /// Finishes what has ended. A cancelled job is never finished.
    void poll();

    const std::list<std::shared_ptr<Status>>& all() const noexcept { return jobs_; }

private:
    std::function<void(const std::string&)> report_;
    std::list<std::shared_ptr<Status>> jobs_;
};

/// Owns a job: letting go of it cancels the job, without waiting.
class Job {
public:
    Job() = default;
    explicit Job(std::weak_ptr<Jobs::Status> status) : status_(std::move(status)) {}
    Job(Job&&) noexcept = default;
    Job& operator=(Job&& other) noexcept {
        cancel();
        status_ = std::move(other.status_);
        return *this;
    }
    ~Job() { cancel(); }

    void cancel() noexcept {
        if (const auto status = status_.lock())
            status->cancelled = true;
    }

    /// Whether it is still to be finished.
    bool running() const noexcept {
        const auto status = status_.lock();
        return status && !status->cancelled;
    }

    /// Whether its thread may still be at work, as it is for a moment after being cancelled.
    bool occupied() const noexcept { return !status_.expired(); }

private:
    std::weak_ptr<Jobs::Status> status_;
};

} // namespace acousma
