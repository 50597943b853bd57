#include "app/tasks/request_runner.hpp"

#include "app/scene/entities.hpp"

namespace acousma {
namespace {

bool is_next(const Request& request, const Scene& scene) {
    return !scene.requests.empty() && scene.requests.front() == request;
}

} // namespace

void RequestRunner::update(const SongBackEnds& back_ends) {
    const std::vector<const Scene*> awaited = document_->awaited_scenes();
    if (running_ && !job_.running())
        return withdraw(*std::exchange(running_, std::nullopt));
    if (running_ &&
        std::ranges::any_of(awaited, [&](const Scene* scene) { return is_next(*running_, *scene); }))
        return;
    job_.cancel(); // it has been undone
    running_.reset();
    if (const auto next =
            std::ranges::find_if(awaited, [&](const Scene* scene) { return can_start(*scene); });
        next != awaited.end())
        start(Scene(**next), back_ends);
}

/// Two kinds need not wait for a draft that they are going to replace.
bool RequestRunner::can_start(const Scene& scene) const {
    if (scene.requests.empty())
        return false;
    const Request& next = scene.requests.front();
    const Draft* draft = refinement_->awaited_by(scene);
    return draft == nullptr || (next.is<Request::SeparateAgain>() && !draft->parts) ||
           (next.is<Request::MuteLead>() && refinement_->is_untouched(scene) &&
            analysis_->analysis() != nullptr);
}

void RequestRunner::start(const Scene& scene, const SongBackEnds& back_ends) {
    const Request& request = scene.requests.front();
    try {
        const RequestWork work = work_for(
            request, {scene, *document_, back_ends, analysis_->analysis(), refinement_->is_untouched(scene)});
        if (work.label.empty())
            return finish(scene, work.run({}));
        running_ = request;
        job_ = jobs_->start(work.label, [this, scene, run = work.run](const Progress& progress) {
            return [this, scene, outcome = run(progress)] {
                running_.reset();
                finish(scene, outcome);
            };
        });
    } catch (const std::exception& error) { // such as a cache that cannot be written
        messages_->fail(error.what());
        withdraw(request);
    }
}

void RequestRunner::finish(const Scene& before, const RequestOutcome& outcome) {
    document_->rewrite([&](Scene& scene) {
        if (is_next(before.requests.front(), scene) && same_regions(scene, before)) {
            scene.requests.erase(scene.requests.begin());
            outcome.change(scene);
        }
    });
    if (outcome.draft)
        refinement_->add(*outcome.draft,
                         outcome.analysis ? StemRefinement::Of::recording : StemRefinement::Of::source);
    if (outcome.analysis && outcome.draft) {
        Scene found;
        found.sources = outcome.draft->entities;
        analysis_->adopt(*outcome.analysis, origins_of(found));
    }
    if (!outcome.notice.empty())
        messages_->note(outcome.notice);
}

void RequestRunner::withdraw(const Request& request) {
    document_->rewrite([&](Scene& scene) { std::erase(scene.requests, request); });
}

} // namespace acousma
