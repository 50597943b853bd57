#pragma once

#include "app/tasks/routed_program.hpp"
#include "app/tasks/workspace.hpp"
#include "app/ui/model/transport.hpp"
#include "audio/devices/program_route.hpp"

namespace acousma {

/// Switches from the open project to a live input, and keeps the scene's sources those that are heard on it.
/// The project gives way only to an input that has opened; if that is refused, the output is reopened without
/// it.
class LiveSwitch {
public:
    LiveSwitch(Workspace& workspace, Transport& transport, Jobs& jobs);

    bool by_direction = false; ///< and not into a song's parts

    void listen_to(const std::string& device) { try_input({device, "Live input"}); }

    /// The program is heard through Acousma until another project is opened.
    void listen_to_program(const std::string& program);

    /// Those that are playing. Asking keeps the list up to date.
    const std::vector<PlayingProgram>& programs();

    /// For when another project has been opened.
    void end() { in_use_.reset(); }

    /// The device that the output should listen to.
    std::optional<std::string> input() const;

    /// Call once a frame.
    void update();

private:
    struct Input {
        std::string device;
        std::string name; // for the user
    };

    void try_input(Input input);
    void judge_trial();

    Workspace* workspace_;
    Transport* transport_;
    Jobs* jobs_;
    std::optional<Input> in_use_;
    std::optional<Input> on_trial_;
    bool has_opened_ = false;
    std::vector<std::shared_ptr<RoutedProgram>> routes_;
    std::vector<PlayingProgram> programs_;
    std::chrono::steady_clock::time_point listed_;
    Job listing_;
    Job routing_;
};

} // namespace acousma
