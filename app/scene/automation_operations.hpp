#pragma once

// Operations on gain curves and paths. A point that is moved stays between its neighbours.

#include "app/scene/source_operations.hpp"

namespace acousma {

void add_gain_point(Scene& scene, SourceId id, const GainPoint& point);
void move_gain_point(Scene& scene, SourceId id, std::size_t index, const GainPoint& to);
void remove_gain_point(Scene& scene, SourceId id, std::size_t index);

/// Records a fader that has moved by `change` during a stretch of playback, over any points that were there.
void record_gain(Scene& scene, SourceIds ids, TimeRange during, Decibels change);

/// It is reached the short way round. A source that had no path sets out from where it stands, when its sound
/// enters.
void add_keyframe(Scene& scene, SourceId id, const Keyframe& key);
void move_keyframe(Scene& scene, SourceId id, std::size_t index, const Keyframe& to);
void remove_keyframe(Scene& scene, SourceId id, std::size_t index);

/// The source follows it. An empty path leaves the source at its position.
void set_path(Scene& scene, SourceId id, const Path& path);

/// Puts a source back onto the path that it has left.
void follow_path(Scene& scene, SourceId id);
void set_straight(Scene& scene, SourceId id, bool straight);

// These two keep the source where it is at `playhead`.
void set_orbit(Scene& scene, SourceId id, Orbit orbit, Seconds playhead);
void stand_still(Scene& scene, SourceId id, Seconds playhead);

} // namespace acousma
