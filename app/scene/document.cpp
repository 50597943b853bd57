#include "app/scene/document.hpp"

#include <utility>

namespace acousma {

Document::Document(Scene scene, Hall hall)
    : now_{std::move(scene), std::move(hall)}, settled_(now_), saved_(now_.scene) {}

void Document::edit(const Change& change) {
    Scene changed = now_.scene;
    change(changed);
    if (changed == now_.scene)
        return;
    check_limits(changed);
    now_.scene = std::move(changed);
    ++revision_;
}

bool Document::checkpoint() {
    constexpr std::size_t most_steps = 200;
    if (now_ == settled_)
        return false;
    past_.push_back(std::exchange(settled_, now_));
    future_.clear();
    if (past_.size() > most_steps)
        past_.pop_front();
    return true;
}

void Document::undo() {
    checkpoint();
    if (past_.empty())
        return;
    future_.push_back(now_);
    now_ = settled_ = past_.back();
    past_.pop_back();
    ++revision_;
}

void Document::redo() {
    checkpoint();
    if (future_.empty())
        return;
    past_.push_back(now_);
    now_ = settled_ = future_.back();
    future_.pop_back();
    ++revision_;
}

void Document::rewrite(const Change& change) {
    for (Scene* scene : {&now_.scene, &settled_.scene, &saved_})
        change(*scene);
    std::ranges::for_each(past_, change, &ProjectState::scene);
    std::ranges::for_each(future_, change, &ProjectState::scene);
    for (const auto& taken : snapshots_)
        if (const auto state = taken.lock())
            change(state->scene);
    ++revision_;
}

std::shared_ptr<const ProjectState> Document::snapshot() {
    std::erase_if(snapshots_, [](const auto& taken) { return taken.expired(); });
    auto state = std::make_shared<ProjectState>(now_);
    snapshots_.push_back(state);
    return state;
}

std::vector<const Scene*> Document::awaited_scenes() const {
    std::vector scenes{&now_.scene};
    for (const auto& taken : snapshots_)
        if (const auto state = taken.lock())
            scenes.push_back(&state->scene);
    return scenes;
}

bool Document::ever(const std::function<bool(const Scene&)>& test) const {
    return std::ranges::any_of(awaited_scenes(), [&](const Scene* scene) { return test(*scene); }) ||
           test(settled_.scene) || std::ranges::any_of(past_, test, &ProjectState::scene) ||
           std::ranges::any_of(future_, test, &ProjectState::scene);
}

} // namespace acousma
