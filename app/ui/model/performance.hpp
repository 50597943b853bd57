#pragma once

#include "app/tasks/input_recorder.hpp"
#include "app/tasks/workspace.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// Opens the scene's inputs when asked, and while the transport records, keeps all that is heard: each change
/// as automation, and each input as a region of its source.
class Performance {
public:
    Performance(Workspace& workspace, Transport& transport, Jobs& jobs, Messages& messages)
        : workspace_(&workspace), transport_(&transport), jobs_(&jobs), messages_(&messages) {}

    bool inputs_on = false;
    std::string input_device; ///< empty for that of the output
    bool follows_transport = false;

    /// Gives the next project that is opened so many inputs, and turns them on.
    void open_inputs_of_next(std::size_t count) noexcept { awaited_inputs_ = count; }

    /// How many should be open.
    std::size_t inputs() const noexcept { return inputs_on ? workspace_->project().scene().inputs() : 0; }

    /// Whether the scene is still to get something that was recorded.
    bool busy() const;

    /// Puts what has been recorded so far into the scene, and then calls `action`.
    void keep_then(std::function<void()> action);

    /// Call once a frame, after the transport's.
    void update();

private:
    void follow_project();
    void end_pass();
    void add_inputs();

    Workspace* workspace_;
    Transport* transport_;
    Jobs* jobs_;
    Messages* messages_;
    Id project_ = workspace_->project().id;
    std::size_t awaited_inputs_ = 0;
    std::optional<InputRecorder> recorder_;
    std::list<Job> adding_;
    std::function<void()> once_kept_;
};

} // namespace acousma
