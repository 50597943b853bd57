#pragma once

#include "app/scene/scene.hpp"

namespace acousma {

/// Turns one pass of a performance into automation.
///
/// It compares the scene as it is heard with the scene as it was, so it does not matter what makes a change:
/// the pointer, a key, OSC, MIDI or a snapshot. A position or a fader is recorded from its first change to
/// the end of the pass, as in a desk's latch mode. Mute, solo and the scene's gain go into the gain curves.
class AutomationRecorder {
public:
    explicit AutomationRecorder(Scene before) : before_(std::move(before)) {}

    /// Call at least once a frame, with times that do not fall.
    void sample(const Scene& scene, Seconds playhead);

    /// Gives what has been recorded its automation, over any that it had.
    void write_into(Scene& scene) const;

private:
    /// The points so far. All but the newest few have been thinned.
    template <class Point>
    struct Lane {
        std::vector<Point> points;
        std::size_t thinned = 0;
    };
    struct Track {
        Lane<Keyframe> path;
        std::map<std::string, Lane<CurvePoint>> curves; // by the fader's key
    };

    void write_gains(Scene& scene) const;

    Scene before_; // with each source that has been added since, as it was then
    std::map<SourceId, Track> tracks_;
    std::optional<Seconds> sampled_;
};

} // namespace acousma
