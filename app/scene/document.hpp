#pragma once

#include "app/scene/hall.hpp"
#include "app/scene/scene.hpp"

#include <deque>

namespace acousma {

/// All that undo brings back.
struct ProjectState {
    Scene scene;
    Shared<Hall> hall;

    friend bool operator==(const ProjectState&, const ProjectState&) = default;
};

/// A scene and a hall being edited, with their undo history. Call `checkpoint` when a gesture ends: whatever
/// has been applied since the last one becomes one step.
class Document {
public:
    using Change = std::function<void(Scene&)>;

    explicit Document(Scene scene = {}, Hall hall = {});

    // A reference lasts until the next change.
    const Scene& scene() const noexcept { return now_.scene; }
    const Hall& hall() const noexcept { return *now_.hall; }
    const ProjectState& state() const noexcept { return now_; }

    /// Grows with each change of the present, so that others can tell when their copy is out of date.
    std::uint64_t revision() const noexcept { return revision_; }

    /// Applies an operation, such as `set_mute`. If that throws, or takes the scene past its limits, nothing
    /// changes and the `Error` is passed on.
    template <class... Parameters, class... Arguments>
    void apply(void (*operation)(Scene&, Parameters...), Arguments&&... arguments) {
        edit([&](Scene& scene) { operation(scene, std::forward<Arguments>(arguments)...); });
    }

    template <class... Parameters, class... Arguments>
    void apply(void (*operation)(Hall&, Parameters...), Arguments&&... arguments) {
        now_.hall.edit([&](Hall& hall) { operation(hall, std::forward<Arguments>(arguments)...); });
        ++revision_;
    }

    /// The same for several operations at once.
    void edit(const Change& change);

    /// Tells whether anything had changed.
    bool checkpoint();

    /// Makes what has changed since the last checkpoint a part of the step that ended there.
    void amend() { settled_ = now_; }

    bool can_undo() const { return !past_.empty() || now_ != settled_; }
    bool can_redo() const noexcept { return !future_.empty(); }
    void undo();
    void redo();

    /// Changes the present, all history and all snapshots alike: for what is no edit, such as better stems.
    void rewrite(const Change& change);

    /// The present, for a write that may have to wait. `rewrite` reaches it for as long as it is held.
    std::shared_ptr<const ProjectState> snapshot();

    /// The scenes that someone is waiting for: the present, and then the snapshots from the oldest on. The
    /// pointers last until the next change.
    std::vector<const Scene*> awaited_scenes() const;

    /// Whether any of those, or any scene that undo or redo can reach, passes `test`.
    bool ever(const std::function<bool(const Scene&)>& test) const;

    /// Whether the scene differs from its file. Nothing that is done to a live input counts.
    bool modified() const { return now_.scene != saved_ && !now_.scene.is_live(); }
    const Scene& saved() const noexcept { return saved_; }
    void mark_saved(Scene saved) { saved_ = std::move(saved); }

private:
    ProjectState now_;
    ProjectState settled_; // at the last checkpoint
    Scene saved_;
    std::deque<ProjectState> past_;
    std::vector<ProjectState> future_;
    std::vector<std::weak_ptr<ProjectState>> snapshots_; // in the order of taking
    std::uint64_t revision_ = new_id() << 32;            // unlike that of any other document
};

} // namespace acousma
