#include "app/scene/document.hpp"

#include <utility>

namespace acousma {

Document Document::followed_by(Work opened) const {
    const bool keeps_calibration = !opened.calibration.takes;
    if (!opened.layout)
        opened.layout = work_.layout;
    if (keeps_calibration)
        opened.calibration = work_.calibration;
    Document next(opened);
    if (keeps_calibration)
        next.saved_.calibration = saved_.calibration;
    return next;
}

bool Document::keeps_hall_against(const Work& opened) const {
    return work_.layout && !is_preset(*work_.layout) && opened.layout && opened.layout != work_.layout;
}

bool Document::checkpoint() {
    constexpr std::size_t most_steps = 200;
    if (work_ == settled_)
        return false;
    past_.push_back(std::exchange(settled_, work_));
    future_.clear();
    if (past_.size() > most_steps)
        past_.pop_front();
    return true;
}

void Document::undo() {
    checkpoint();
    if (past_.empty())
        return;
    future_.push_back(work_);
    work_ = settled_ = past_.back();
    past_.pop_back();
}

void Document::redo() {
    checkpoint();
    if (future_.empty())
        return;
    past_.push_back(work_);
    work_ = settled_ = future_.back();
    future_.pop_back();
}

void Document::rewrite(const Change& change) {
    for (Work* work : {&work_, &settled_, &saved_})
        change(work->scene);
    std::ranges::for_each(past_, change, &Work::scene);
    std::ranges::for_each(future_, change, &Work::scene);
    for (const auto& taken : snapshots_)
        if (const auto work = taken.lock())
            change(work->scene);
}

std::shared_ptr<const Work> Document::snapshot() {
    auto work = std::make_shared<Work>(work_);
    snapshots_.push_back(work);
    return work;
}

std::function<void(const Document::Change&)> Document::promise_edit() {
    return [this, earlier = snapshots_.size()](const Change& change) {
        change(work_.scene);
        for (const auto& taken : std::span(snapshots_).subspan(earlier))
            if (const auto work = taken.lock())
                change(work->scene);
    };
}

bool Document::ever(const std::function<bool(const Scene&)>& test) const {
    return test(work_.scene) || test(settled_.scene) || std::ranges::any_of(past_, test, &Work::scene) ||
           std::ranges::any_of(future_, test, &Work::scene) ||
           std::ranges::any_of(snapshots_, [&](const auto& taken) {
               const auto work = taken.lock();
               return work && test(work->scene);
           });
}

Document::Unsaved Document::unsaved() const {
    return {.scene = work_.scene != saved_.scene && !work_.scene.is_live(),
            .layout = work_.layout && work_.layout != saved_.layout && !is_preset(*work_.layout),
            .calibration = work_.calibration.takes && work_.calibration != saved_.calibration};
}

bool Document::modified() const {
    const auto [scene, layout, calibration] = unsaved();
    return scene || layout || calibration;
}

void Document::mark_saved(const Work& saved) {
    saved_ = saved;
    rewrite([&](Scene& scene) {
        for (Source& source : scene.sources)
            if (const auto twin = std::ranges::find(saved.scene.sources, source.parts, &Source::parts);
                twin != saved.scene.sources.end())
                source.file = twin->file;
    });
}

} // namespace acousma
