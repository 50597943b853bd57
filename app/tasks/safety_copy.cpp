#include "app/tasks/safety_copy.hpp"

#include "audio/core/error.hpp"

#include <utility>

namespace acousma {

void SafetyCopy::adopt(std::shared_ptr<Recovery> recovery) {
    discard();
    recovery_ = std::move(recovery);
}

void SafetyCopy::update(const Project& project) {
    const auto now = std::chrono::steady_clock::now();
    if (!project.document.modified())
        return discard();
    if (job_.occupied() || now < due_ || holds(project.scene()))
        return;
    due_ = now + interval_;
    try {
        if (!recovery_)
            recovery_ = std::make_shared<Recovery>();
        keep(project);
    } catch (const Error& error) {
        fail(error.what());
    }
}

void SafetyCopy::flush(const Project& project) {
    failing_ = false;
    while (project.document.modified() && !holds(project.scene()) && !failing_) {
        due_ = {};
        update(project);
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
        jobs_->poll();
    }
}

void SafetyCopy::keep(const Project& project) {
    const Draft* unfinished = project.refinement.unfinished_song();
    kept_.reset();
    job_ = jobs_->start(
        "",
        [this, recovery = recovery_, scene = project.scene(), view = project.view, pass = project.pass,
         song = unfinished != nullptr ? std::optional(*unfinished)
                                      : std::nullopt](const Progress& progress) -> Jobs::Finish {
            try {
                Scene performed = scene;
                if (pass)
                    pass->write_into(performed);
                recovery->keep(performed, view, progress, song ? &*song : nullptr);
            } catch (const Error& error) {
                return [this, message = std::string(error.what())] { fail(message); };
            }
            return [this, scene] {
                kept_ = scene;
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
