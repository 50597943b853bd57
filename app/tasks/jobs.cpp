#include "app/tasks/jobs.hpp"

#include "audio/core/cancellable_reads.hpp"

#include <sys/resource.h>
#include <unistd.h>

namespace acousma {

Jobs::~Jobs() {
    for (const auto& job : jobs_)
        job->cancelled = true;
}

Job Jobs::start(std::string label, Task task) {
    Status& job = *jobs_.emplace_back(std::make_shared<Status>());
    job.label = std::move(label);
    job.thread = std::jthread([this, &job, task = std::move(task)] {
        setpriority(PRIO_PROCESS, gettid(), 10); // playback and the window come first
        try {
            const CancellableReads reads([&job] { return job.cancelled.load(); });
            job.finish = task(Progress([&job](double fraction) {
                job.fraction = fraction;
                return !job.cancelled;
            }));
        } catch (const std::exception& error) {
            job.finish = [this, message = std::string(error.what())] { report_(message); };
        }
        job.ended = true;
    });
    return Job(jobs_.back());
}

void Jobs::poll() {
    for (auto job = jobs_.begin(); job != jobs_.end();) {
        if (!(*job)->ended) {
            ++job;
            continue;
        }
        const Finish finish = (*job)->cancelled ? nullptr : std::move((*job)->finish);
        job = jobs_.erase(job);
        if (finish)
            finish();
    }
}

} // namespace acousma
