#pragma once

#include "app/tasks/take.hpp"
#include "app/tasks/workspace.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// Records the user while the scene plays, and adds each take to it as a source. Each round of a loop is a
/// take of its own, and all but the last are muted. The input is open only from `start` until the playing
/// stops.
class TakeRecorder {
public:
    /// It tells of any take that a crash left behind.
    TakeRecorder(Workspace& workspace, Transport& transport, Jobs& jobs, Messages& messages);

    /// `device` is an input's name, or empty for the default.
    void start(const std::string& device);
    void stop();

    /// Stops, and calls `action` once the scene has the takes.
    void stop_then(std::function<void()> action);

    /// The device that should be open.
    const std::optional<std::string>& input() const noexcept { return input_; }

    /// Whether it is recording, or a take is still to be added.
    bool busy() const;

    /// Of the present or the last take of this project.
    const std::vector<NoteFrame>& pitch_line() const noexcept {
        return writer_ ? writer_->pitch_line() : last_line_;
    }

    /// The input's peak, falling slowly.
    float level() const noexcept { return level_; }

    /// Call once a frame, after the transport's.
    void update();

private:
    void take_block(const CapturedBlock& block, int rate);
    void finish_take();

    Workspace* workspace_;
    Transport* transport_;
    Jobs* jobs_;
    Messages* messages_;
    std::optional<std::string> input_;
    bool rolling_ = false; // the input has opened, and playing has been started
    Id project_ = 0;
    std::optional<TakeWriter> writer_;
    std::vector<NoteFrame> last_line_;
    float level_ = 0;
    std::vector<SourceId> taken_; // since `start`
    std::list<Job> adding_;
    std::function<void()> once_added_;
};

} // namespace acousma
