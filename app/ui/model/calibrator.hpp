#pragma once

#include "app/engine/output.hpp"
#include "app/tasks/calibrating.hpp"
#include "app/tasks/workspace.hpp"

namespace acousma {

/// The calibration wizard. It adds takes to the document's calibration, and keeps the room worked out from
/// whatever that holds. A take needs the audio system to itself, so it waits until playback has let go of
/// that.
class Calibrator {
public:
    Calibrator(Workspace& workspace, Jobs& jobs, Messages& messages)
        : workspace_(&workspace), jobs_(&jobs), messages_(&messages) {}

    Wiring wiring{.output_device = "", .input_device = "", .level = {-40}};
    std::size_t speaker_count = 2;
    Excitation excitation = Excitation::sweep;

    CalibrationSession& session() noexcept { return workspace_->work().calibration; }
    const std::optional<Room>& room() const noexcept { return room_; }
    const std::string& level_verdict() const noexcept { return level_verdict_; }

    /// The measured layout, with the user's corrections; nothing while there are faults.
    std::optional<Layout> proposal();

    void check_level();
    void measure(bool turned);
    void measure_again(std::size_t channel, bool turned);

    void open(const std::filesystem::path& file);
    void save(const std::filesystem::path& file);

    void stop();
    bool needs_device() const noexcept { return waiting_ || recording_.occupied(); }
    bool measuring() const noexcept { return waiting_ || recording_.running(); }

    /// Call once a frame. `gesture` says that the user is in the middle of a change.
    void update(const Output::State& output, bool gesture);

private:
    using Use = std::function<Jobs::Finish(const CalibrationSession&)>; // on the job's thread

    void record(std::string label, TakeRequest request, Seconds pause, Use use);
    Jobs::Finish adoption_of(const CalibrationSession& made);
    void analyse();

    Workspace* workspace_;
    Jobs* jobs_;
    Messages* messages_;
    std::function<void()> waiting_; // for the device
    CalibrationSession analysed_;   // which `room_` is of
    std::optional<Room> room_;
    std::string level_verdict_;
    Job recording_;
    Job opening_;
    Job analysing_;
};

} // namespace acousma
