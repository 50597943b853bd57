#pragma once

#include "app/scene/work.hpp"

#include <deque>
#include <functional>

namespace acousma {

/// Work being edited, with its undo history. Change `work()` freely, and call `checkpoint()` when a gesture
/// ends: whatever has changed since the last one becomes one step.
class Document {
public:
    using Change = std::function<void(Scene&)>;

    /// What differs from the disk. Choosing a preset is no work, nor is anything done to a live input.
    struct Unsaved {
        bool scene;
        bool layout;
        bool calibration;
    };

    explicit Document(const Work& work = {}) : work_(work), settled_(work), saved_(work) {}

    /// The document of `opened`, in the same room: it keeps this layout and calibration unless it has its
    /// own.
    Document followed_by(Work opened) const;

    /// Whether the layout is one that the user has made or measured, and so stays when `opened` brings
    /// another.
    bool keeps_hall_against(const Work& opened) const;

    Work& work() noexcept { return work_; }
    const Work& work() const noexcept { return work_; }
    Scene& scene() noexcept { return work_.scene; }
    const Scene& scene() const noexcept { return work_.scene; }

    /// Tells whether anything had changed.
    bool checkpoint();

    /// Makes what has changed since the last checkpoint a part of the step that ended there.
    void amend() { settled_ = work_; }

    bool can_undo() const { return !past_.empty() || work_ != settled_; }
    bool can_redo() const noexcept { return !future_.empty(); }
    void undo();
    void redo();

    /// Changes the present, all history and all snapshots alike: for what is no edit, such as better stems.
    void rewrite(const Change& change);

    /// The work as it is now, for a write that may have to wait.
    std::shared_ptr<const Work> snapshot();

    /// For an edit that was asked for now and takes a while. The result applies it to the present, and to
    /// the snapshots taken meanwhile. It must not outlive the document.
    std::function<void(const Change&)> promise_edit();

    /// Whether any scene that undo or redo can reach, or a snapshot, passes `test`.
    bool ever(const std::function<bool(const Scene&)>& test) const;

    Unsaved unsaved() const;
    bool modified() const;

    /// For work that is not on the disk as it was opened.
    void mark_unsaved() { saved_ = {}; }

    /// Notes that `saved` is on the disk, and that its sounds now have files.
    void mark_saved(const Work& saved);
    void mark_saved(const CalibrationSession& saved) { saved_.calibration = saved; }

private:
    Work work_;
    Work settled_;
    Work saved_;
    std::deque<Work> past_;
    std::vector<Work> future_;
    std::vector<std::weak_ptr<Work>> snapshots_; // in the order of taking
};

} // namespace acousma
