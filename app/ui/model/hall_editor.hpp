#pragma once

#include "app/engine/speaker_walk.hpp"
#include "app/tasks/workspace.hpp"

namespace acousma {

/// How views read the hall, and change it. A layout that has been edited is put on the shelf.
class HallEditor {
public:
    HallEditor(Workspace& workspace, LayoutShelf& shelf, Messages& messages)
        : workspace_(&workspace), shelf_(&shelf), messages_(&messages),
          hall_(workspace.project().document.state().hall) {}

    std::optional<std::size_t> identified; ///< the loudspeaker that is giving bursts of noise
    std::optional<SpeakerWalk> walk;       ///< while that is each in turn
    bool muted = false;                    ///< nothing is played at all

    void stop_noise() {
        identified.reset();
        walk.reset();
    }

    /// As it was at the last `refresh`.
    const Hall& hall() const noexcept { return *hall_; }
    const std::optional<Layout>& layout() const noexcept { return hall_->layout; }
    const LayoutShelf& shelf() const noexcept { return *shelf_; }

    /// Applies an operation of app/scene/hall.hpp. If that is refused, the user is told why.
    template <class... Parameters, class... Arguments>
    void apply(void (*operation)(Hall&, Parameters...), Arguments&&... arguments) {
        messages_->attempt(
            [&] { workspace_->project().document.apply(operation, std::forward<Arguments>(arguments)...); });
    }

    /// Uses a layout that was imported or measured.
    void adopt(const Layout& layout);

    /// Takes the layout in use off the shelf, and goes back to headphones.
    void forget_layout();

    /// Call between frames. `gesture` says that the user is in the middle of a change.
    void refresh(bool gesture);

private:
    Workspace* workspace_;
    LayoutShelf* shelf_;
    Messages* messages_;
    Shared<Hall> hall_;
};

} // namespace acousma
