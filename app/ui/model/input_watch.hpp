#pragma once

#include "app/engine/input_meters.hpp"
#include "app/tasks/jobs.hpp"

namespace acousma {

/// The microphones' meters. Like a take, they need the audio system to themselves.
class InputWatch {
public:
    struct Meter {
        float level = 0;   ///< a peak that falls back
        float highest = 0; ///< since the inputs were opened
    };

    explicit InputWatch(Jobs& jobs) : jobs_(&jobs) {}

    bool on = false; ///< it goes off if the inputs cannot be opened

    /// In the order of `Wiring::inputs`.
    const std::array<Meter, 3>& meters() const noexcept { return meters_; }
    const std::string& problem() const noexcept { return problem_; }
    bool holds_device() const noexcept { return job_.occupied(); }

    /// Call once a frame. `device_free` says that nothing else has the audio system.
    void update(Wiring wiring, bool device_free);

private:
    Jobs* jobs_;
    Wiring opened_;
    std::shared_ptr<InputPeaks> peaks_ = std::make_shared<InputPeaks>();
    std::array<Meter, 3> meters_{};
    std::chrono::steady_clock::time_point read_at_;
    std::string problem_;
    Job job_;
};

} // namespace acousma
