#include "app/scene/document.hpp"

#include <utility>

namespace acousma {

void Document::checkpoint() {
    constexpr std::size_t most_steps = 200;
    if (scene_ == settled_)
        return;
    past_.push_back(std::exchange(settled_, scene_));
    future_.clear();
    if (past_.size() > most_steps)
        past_.pop_front();
}

void Document::undo() {
    checkpoint();
    if (past_.empty())
        return;
    future_.push_back(scene_);
    scene_ = settled_ = past_.back();
    past_.pop_back();
}

void Document::redo() {
    checkpoint();
    if (future_.empty())
        return;
    past_.push_back(scene_);
    scene_ = settled_ = future_.back();
    future_.pop_back();
}

void Document::rewrite(const std::function<void(Scene&)>& change) {
    for (Scene* scene : {&scene_, &settled_, &saved_})
        change(*scene);
    std::ranges::for_each(past_, change);
    std::ranges::for_each(future_, change);
}

void Document::mark_saved(const Scene& saved) {
    rewrite([&](Scene& scene) {
        for (Source& source : scene.sources)
            if (const auto twin = std::ranges::find(saved.sources, source.parts, &Source::parts);
                twin != saved.sources.end())
                source.file = twin->file;
    });
    saved_ = saved;
}

} // namespace acousma
