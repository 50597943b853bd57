#pragma once

#include "app/scene/scene.hpp"

#include <deque>
#include <functional>

namespace acousma {

/// A scene being edited, with its undo history. Change `scene()` freely, and call `checkpoint()` when a
/// gesture ends: whatever has changed since the last one becomes one step.
class Document {
public:
    explicit Document(const Scene& scene = {}) : scene_(scene), settled_(scene), saved_(scene) {}

    Scene& scene() noexcept { return scene_; }
    const Scene& scene() const noexcept { return scene_; }

    void checkpoint();
    bool can_undo() const { return !past_.empty() || scene_ != settled_; }
    bool can_redo() const noexcept { return !future_.empty(); }
    void undo();
    void redo();

    /// Changes the present and all history alike: for what is no edit, such as better stems arriving.
    void rewrite(const std::function<void(Scene&)>& change);

    bool modified() const { return scene_ != saved_; }

    /// For a scene that is not on the disk as it was opened.
    void mark_unsaved() { saved_ = {}; }

    /// Notes that `saved` is on the disk, and that its sounds now have files.
    void mark_saved(const Scene& saved);

private:
    Scene scene_;
    Scene settled_;
    Scene saved_;
    std::deque<Scene> past_;
    std::vector<Scene> future_;
};

} // namespace acousma
