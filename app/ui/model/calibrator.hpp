#pragma once

#include "app/engine/output.hpp"
#include "app/tasks/calibrating.hpp"
#include "app/tasks/workspace.hpp"
#include "app/ui/model/input_watch.hpp"

namespace acousma {

/// The calibration wizard. It adds takes to the hall's calibration, and keeps the room worked out from
/// whatever that holds. A take needs the audio system to itself, so it waits until playback has let go of
/// that.
class Calibrator {
public:
    Calibrator(Workspace& workspace, Jobs& jobs, Messages& messages)
        : watch(jobs), workspace_(&workspace), jobs_(&jobs), messages_(&messages) {}

    Wiring wiring{.output_device = "", .input_device = "", .level = {-40}};
    bool of_layout =
        true; ///< measure the outputs of the layout in use, if there is one, and not the typed ones
    std::string typed_outputs = "1-2";
    bool keep_angles = false; ///< of the layout in use; one microphone always does
    Excitation excitation = Excitation::sweep;
    InputWatch watch;

    enum class Shown { stage, levels, impulses };
    Shown shown = Shown::stage;
    std::size_t chosen_channel = 0; ///< whose details are shown; 0 for none

    bool in_view = false; ///< the room is worked out only then

    CalibrationSession session() const { return hall().calibration; }
    void set_options(const RoomOptions& options) { document().apply(set_calibration_options, options); }
    const std::optional<Room>& room() const noexcept { return room_; }
    const std::string& level_verdict() const noexcept { return level_verdict_; }

    /// The measured layout, with the user's corrections; nothing while there are faults.
    std::optional<Layout> proposal();

    /// Why nothing can be measured as things are set; empty if it can.
    std::string obstacle();

    /// On the first output and input that are free.
    void set_loopback(bool on);
    void load_correction(const std::filesystem::path& file);

    void check_level();
    void measure(bool turned);
    void measure_again(std::size_t channel, bool turned);

    void open(const std::filesystem::path& file);
    void save(const std::filesystem::path& file);
    void export_responses(const std::filesystem::path& folder);

    void stop();
    bool needs_device() const noexcept {
        return waiting_ || recording_.occupied() || watch.on || watch.holds_device();
    }
    bool measuring() const noexcept { return waiting_ || recording_.running(); }

    /// Call once a frame. `gesture` says that the user is in the middle of a change.
    void update(const Output::State& output, bool gesture);

private:
    using Use = std::function<Jobs::Finish(const CalibrationSession&)>; // on the job's thread

    Document& document() const noexcept { return workspace_->project().document; }
    const Hall& hall() const noexcept { return document().hall(); }

    /// What is to be measured, and the session to add a new take of all to. These two throw `Error`.
    std::vector<std::size_t> outputs();
    CalibrationSession fresh_session();

    void record(std::string label, CalibrationSession before, TakeRequest request, Seconds pause, Use use);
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
