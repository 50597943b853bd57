#pragma once

#include "app/scene/partial_operations.hpp"
#include "app/ui/model/scene_editor.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// Which partials are being edited, if any, and what is heard of them. The edits themselves are operations on
/// the scene. While it is open, the window shows the partials, and the transport plays them in their own
/// time.
class PartialEditor {
public:
    static constexpr Seconds nudge{0.02}; ///< one step of `delay`

    enum class Audition { partials, noise, both };

    PartialEditor(SceneEditor& editor, Transport& transport, Jobs& jobs)
        : editor_(&editor), transport_(&transport), jobs_(&jobs) {}

    Audition audition = Audition::partials;

    /// On the region at the playhead, from there on. It opens when that has been analysed.
    void open(const Source& source);
    void close();
    bool is_open() const noexcept { return model_ != nullptr; }

    // These are for while it is open.

    const PartialModel& model() const noexcept { return *model_; }
    const PartialSelection& selection() const noexcept { return selection_; }
    void select(std::set<Id> tracks, std::optional<TimeRange> times = {});
    void select_all();

    /// What is selected, cut to the selected times; with nothing selected, all.
    const std::vector<Track>& chosen() const noexcept { return chosen_; }
    bool has_selection() const noexcept { return has_selection_; }

    /// Applies an operation of partial_operations.hpp to the selection.
    template <class... Parameters, class... Arguments>
    void apply(void (*operation)(Scene&, const PartialSelection&, Parameters...), Arguments&&... arguments) {
        editor_->apply(operation, selection_, std::forward<Arguments>(arguments)...);
    }

    /// The selected times go along.
    void delay(Seconds change);

    /// Makes a source of the selection, and shows that on the stage.
    void extract();

    const Shared<Scene>& heard() const noexcept { return heard_; }

    /// Call after `SceneEditor::refresh`. It closes if its region has gone.
    void update();

private:
    void show(RegionRef region, const std::shared_ptr<const PartialModel>& model);

    SceneEditor* editor_;
    Transport* transport_;
    Jobs* jobs_;
    PartialSelection selection_;
    std::shared_ptr<const PartialModel> model_;
    std::vector<Track> chosen_;
    bool has_selection_ = false;
    SharedClip noise_;
    Shared<Scene> heard_;
    std::optional<Audition> heard_as_; // nothing if `heard_` and `chosen_` are out of date
    Seconds left_at_;                  // the playhead, when it opened
    Job analysing_;
};

} // namespace acousma
