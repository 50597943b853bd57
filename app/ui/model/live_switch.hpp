#pragma once

#include "app/tasks/workspace.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// Switches from the open project to a live input, and keeps the scene's sources those that are heard on it.
/// The project gives way only to an input that has opened; if that is refused, the output is reopened without
/// it.
class LiveSwitch {
public:
    LiveSwitch(Workspace& workspace, Transport& transport) : workspace_(&workspace), transport_(&transport) {}

    void listen_to(const std::string& device);

    /// For when another project has been opened.
    void end() { in_use_.reset(); }

    /// The device that the output should listen to.
    const std::optional<std::string>& input() const noexcept { return on_trial_ ? on_trial_ : in_use_; }

    /// Call once a frame.
    void update();

private:
    void judge_trial();

    Workspace* workspace_;
    Transport* transport_;
    std::optional<std::string> in_use_;
    std::optional<std::string> on_trial_;
    bool has_opened_ = false;
};

} // namespace acousma
