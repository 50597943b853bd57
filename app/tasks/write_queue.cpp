#include "app/tasks/write_queue.hpp"

#include <utility>

namespace acousma {

void WriteQueue::update() {
    if (job_.occupied())
        return;
    if (!label_.empty())
        messages_->note(std::exchange(label_, {}) + " was cancelled");
    if (waiting_.empty() || !waiting_.front().ready())
        return;
    label_ = waiting_.front().label;
    job_ = jobs_->start(label_, [this, task = waiting_.front().begin()](const Progress& progress) {
        Jobs::Finish finish;
        try {
            finish = task(progress);
        } catch (const std::exception& error) {
            finish = [this, message = std::string(error.what())] { messages_->fail(message); };
        }
        return [this, finish] {
            label_.clear();
            finish();
        };
    });
    waiting_.pop_front();
}

} // namespace acousma
