#include "app/tasks/jobs.hpp"

#include <algorithm>

#include <sys/resource.h>
#include <unistd.h>

namespace acousma {

Jobs::~Jobs() {
    for (Job& job : jobs_)
        job.cancelled = true;
}

void Jobs::start(const std::string& kind, std::string label, Work work) {
    cancel(kind);
    Job& job = jobs_.emplace_back();
    job.kind = kind;
    job.label = std::move(label);
    job.thread = std::jthread([this, &job, work = std::move(work)] {
        setpriority(PRIO_PROCESS, gettid(), 10); // playback and the window come first
        try {
            job.finish = work(Progress([&job](double fraction) {
                job.fraction = fraction;
                return !job.cancelled;
            }));
        } catch (const std::exception& error) {
            job.finish = [this, message = std::string(error.what())] { report_(message); };
        }
        job.ended = true;
    });
}

void Jobs::cancel(const std::string& kind) {
    for (Job& job : jobs_)
        if (job.kind == kind)
            job.cancelled = true;
}

bool Jobs::running(const std::string& kind) const {
    return std::ranges::any_of(jobs_, [&](const Job& job) { return job.kind == kind && !job.cancelled; });
}

void Jobs::poll() {
    for (auto job = jobs_.begin(); job != jobs_.end();) {
        if (!job->ended) {
            ++job;
            continue;
        }
        const Finish finish = job->cancelled ? nullptr : std::move(job->finish);
        job = jobs_.erase(job);
        if (finish)
            finish();
    }
}

} // namespace acousma
