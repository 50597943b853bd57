#pragma once

#include "app/engine/output.hpp"
#include "app/tasks/calibrating.hpp"
#include "app/tasks/workspace.hpp"
#include "app/ui/model/input_watch.hpp"

namespace acousma {

/// The calibration wizard. It adds takes to the hall's calibration, and keeps the room worked out from
/// whatever that holds. A take needs the audio system to itself, so it waits until playback has let go of
/// that. A simulation has a session of its own, which never reaches the hall.
class Calibrator {
public:
    Calibrator(Workspace& workspace, Jobs& jobs, Messages& messages)
        : watch(jobs), workspace_(&workspace), jobs_(&jobs), messages_(&messages) {}

    Wiring wiring{.output_device = "", .input_device = "", .level = {-40}};

    /// The hall's master section, which the probe obeys.
    struct Master {
        Decibels gain{};    ///< added to the probe's level when a take starts
        bool muted = false; ///< no take starts, and one that is playing stops
    };
    Master master;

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

    CalibrationSession session() const { return simulation_.value_or(hall().calibration); }
    void set_options(const RoomOptions& options);

    /// By `target_named`. It switches the equalisers on.
    void set_target(const std::string& name);

    /// Says where a measured loudspeaker really is.
    void move(std::size_t channel, const Position& position);

    const std::optional<CalibrationResult>& result() const noexcept { return result_; }
    const std::string& level_verdict() const noexcept { return level_verdict_; }

    /// Whether that is of the session as it is now, and not of what it was before the last change.
    bool up_to_date() const;

    /// The measured layout, with the user's corrections; nothing while there are faults.
    std::optional<Layout> proposal();

    /// The proposal, with what it cannot tell kept from the layout in use: what is applied, and verified.
    std::optional<Layout> corrected_layout();

    /// Why nothing can be measured as things are set; empty if it can.
    std::string obstacle();

    /// On the first output and input that are free.
    void set_loopback(bool on);
    void load_correction(const std::filesystem::path& file);

    void check_level();
    void measure(bool turned);
    void measure_again(std::size_t channel, bool turned);
    void add_seat();
    void remove_last_seat();
    void verify();

    /// Measures a simulated hall, and stays in it until `leave_simulation`.
    void simulate();
    void leave_simulation();
    bool simulating() const noexcept { return simulation_.has_value(); }

    void open(const std::filesystem::path& file);
    void save(const std::filesystem::path& file);
    void save_report(const std::filesystem::path& file);
    void export_responses(const std::filesystem::path& folder);

    void stop();
    bool needs_device() const noexcept {
        return (!simulation_ && (waiting_ || recording_.occupied())) || watch.on || watch.holds_device();
    }
    bool measuring() const noexcept { return waiting_ || recording_.running(); }

    /// Call once a frame. `gesture` says that the user is in the middle of a change.
    void update(const Output::State& output, bool gesture);

private:
    using Use = std::function<Jobs::Finish(const CalibrationSession&)>;               // on the job's thread
    using Record = std::function<CalibrationSession(const Wiring&, const Progress&)>; // likewise

    Document& document() const noexcept { return workspace_->project().document; }
    const Hall& hall() const noexcept { return document().hall(); }

    /// The layout in use, or the simulated hall's.
    const std::optional<Layout>& layout() const noexcept {
        return simulation_ ? simulation_->simulated : hall().layout;
    }

    /// Makes it the hall's calibration, or if it is simulated, the simulation.
    void keep(const CalibrationSession& session);

    void set_simulation(std::optional<CalibrationSession> session);

    /// What is to be measured, and the session to add a new take of all to. These two throw `Error`.
    std::vector<std::size_t> outputs();
    CalibrationSession fresh_session();

    /// `request` has its wiring filled in when the take starts.
    static Record adding(CalibrationSession before, TakeRequest request);
    void record(std::string label, Record take, Seconds pause, Use use);
    /// `unverified` spares the analysis of all but a verifying take.
    void record_and_adopt(std::string label, Record take, std::optional<CalibrationResult> unverified = {});
    Jobs::Finish adoption_of(const CalibrationSession& made,
                             const std::optional<CalibrationResult>& unverified);
    void analyse();

    Workspace* workspace_;
    Jobs* jobs_;
    Messages* messages_;
    std::function<void()> waiting_; // for the device
    CalibrationSession analysed_;   // which `result_` is of
    std::optional<CalibrationResult> result_;
    std::optional<CalibrationSession> simulation_;
    std::optional<std::size_t> real_microphone_; // the wiring's, while a simulation has its own
    std::string level_verdict_;
    Job recording_;
    Job opening_;
    Job analysing_;
};

} // namespace acousma
