#pragma once

#include "app/engine/measurement.hpp"
#include "app/formats/calibration_file.hpp"
#include "app/tasks/jobs.hpp"
#include "app/ui/model/transport.hpp"

namespace acousma {

/// The state of the calibration wizard. A take needs the audio system to itself, so it waits until
/// playback has let go of that.
class Calibration {
public:
    Calibration(Jobs& jobs, Messages& messages) : jobs_(&jobs), messages_(&messages) {}

    Wiring wiring{.output_device = "", .input_device = "", .level = {-40}};
    std::size_t speaker_count = 2;
    Excitation excitation = Excitation::sweep;
    CalibrationSession session;

    const std::optional<Room>& room() const noexcept { return room_; }
    const std::string& level_verdict() const noexcept { return level_verdict_; }

    /// The measured layout, which the user may still correct; nothing while there are faults.
    std::optional<Layout> proposal;

    void check_level();
    void measure(bool turned);
    void measure_again(std::size_t channel, bool turned);

    /// After a change to the session's options.
    void analyse();
    void open(const std::filesystem::path& file);
    void save(const std::filesystem::path& file);

    void stop();
    bool needs_device() const;
    bool measuring() const { return waiting_ || jobs_->running("take"); }

    /// Call once a frame.
    void update(const Output::State& output);

private:
    void record(std::string label, std::vector<std::size_t> channels, Seconds pause,
                std::function<void(const Take&)> use);

    Jobs* jobs_;
    Messages* messages_;
    std::function<void()> waiting_; // for the device
    std::optional<Room> room_;
    std::string level_verdict_;
};

} // namespace acousma
