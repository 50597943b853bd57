#pragma once

#include "app/tasks/workspace.hpp"
#include "app/ui/model/selection.hpp"

namespace acousma {

/// How views read the open scene, and change it.
class SceneEditor {
public:
    SceneEditor(Workspace& workspace, Messages& messages) : workspace_(&workspace), messages_(&messages) {}

    Selection selection;
    Clipboard clipboard;

    /// As it was at the last `refresh`. So a view can apply an operation while it walks through the sources.
    const Scene& scene() const noexcept { return *scene_; }
    const Shared<Scene>& shared_scene() const noexcept { return scene_; }
    const Source* selected() const noexcept { return scene().find(selection.last()); }

    const Project& project() const noexcept { return workspace_->project(); }
    ViewState& view() noexcept { return workspace_->project().view; }

    /// Applies an operation of app/scene. If that is refused, the user is told why.
    template <class... Parameters, class... Arguments>
    bool apply(void (*operation)(Scene&, Parameters...), Arguments&&... arguments) {
        return messages_->attempt(
            [&] { workspace_->project().document.apply(operation, std::forward<Arguments>(arguments)...); });
    }

    /// Takes up what has changed. Call it between frames and between commands.
    void refresh() {
        if (const Document& document = project().document;
            std::exchange(revision_, document.revision()) != document.revision())
            scene_ = document.scene();
    }

private:
    Workspace* workspace_;
    Messages* messages_;
    Shared<Scene> scene_;
    std::uint64_t revision_ = 0;
};

} // namespace acousma
