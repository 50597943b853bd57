#pragma once

#include "app/engine/player.hpp"
#include "app/scene/automation_recorder.hpp"

namespace acousma {

/// The automation of a performance, for as long as the playhead runs on without a jump.
class PerformancePass {
public:
    PerformancePass(const Scene& before, const Player& player)
        : recorder_(before), seeks_(player.seeks()), playhead_(player.position()) {}

    /// Call after each change of the scene. False if the playhead has jumped, which ends the pass.
    bool sample(const Scene& scene, const Player& player) {
        const Seconds now = player.position();
        if (player.seeks() != seeks_ || now < playhead_)
            return false;
        recorder_.sample(scene, playhead_ = now);
        return true;
    }

    void write_into(Scene& scene) const { recorder_.write_into(scene); }

private:
    AutomationRecorder recorder_;
    std::uint64_t seeks_;
    Seconds playhead_;
};

} // namespace acousma
