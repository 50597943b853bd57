#include "app/tasks/safety_copy.hpp"

#include "audio/core/error.hpp"

#include <utility>

namespace acousma {

void SafetyCopy::adopt(std::shared_ptr<Recovery> recovery) {
    discard();
    recovery_ = std::move(recovery);
}

void SafetyCopy::update(const Document& document, const std::optional<ProgressiveStems>& growing) {
    const auto now = std::chrono::steady_clock::now();
    if (!document.modified())
        return discard();
    if (job_.occupied() || now < due_ || holds(document.work()))
        return;
    due_ = now + interval_;
    try {
        if (!recovery_)
            recovery_ = std::make_shared<Recovery>();
        keep(document.work(), growing);
    } catch (const Error& error) {
        fail(error.what());
    }
}

void SafetyCopy::flush(const Document& document, const std::optional<ProgressiveStems>& growing) {
    failing_ = false;
    while (document.modified() && !holds(document.work()) && !failing_) {
        due_ = {};
        update(document, growing);
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
        jobs_->poll();
    }
}

void SafetyCopy::keep(const Work& work, const std::optional<ProgressiveStems>& growing) {
    kept_.reset();
    job_ = jobs_->start(
        "", [this, recovery = recovery_, work, growing](const Progress& progress) -> Jobs::Finish {
            try {
                recovery->keep(work, progress, growing);
            } catch (const Error& error) {
                return [this, message = std::string(error.what())] { fail(message); };
            }
            return [this, work] {
                kept_ = work;
                failing_ = false;
            };
        });
}

void SafetyCopy::fail(const std::string& message) {
    if (!std::exchange(failing_, true))
        messages_->fail("No safety copy could be made, and it will be tried again: " + message);
    due_ = std::chrono::steady_clock::now() + 5 * interval_; // each try may write all the stems
}

void SafetyCopy::discard() {
    job_.cancel();
    if (recovery_)
        std::exchange(recovery_, nullptr)->discard();
    kept_.reset();
}

} // namespace acousma
