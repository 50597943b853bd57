#pragma once

// Operations on curves and paths. A point that is moved stays between its neighbours.

#include "app/scene/source_operations.hpp"

namespace acousma {

void add_curve_point(Scene& scene, SourceId id, Automated what, const CurvePoint& point);
void move_curve_point(Scene& scene, SourceId id, Automated what, std::size_t index, const CurvePoint& to);
void remove_curve_point(Scene& scene, SourceId id, Automated what, std::size_t index);

/// The whole curve of the spread or the width goes along.
void change_control(Scene& scene, SourceIds ids, Automated what, double change);

/// As it is heard: the fader with its curve, or else the curve or the control.
double control_at(const Source& source, Automated what, Seconds time);

/// It is reached the short way round. A source that had no path sets out from where it stands, when its sound
/// enters.
void add_keyframe(Scene& scene, SourceId id, const Keyframe& key);
void move_keyframe(Scene& scene, SourceId id, std::size_t index, const Keyframe& to);
void remove_keyframe(Scene& scene, SourceId id, std::size_t index);

/// The source follows it. An empty path leaves the source at its position.
void set_path(Scene& scene, SourceId id, const Path& path);

/// Each stops where it is at `playhead`, and keeps its path.
void leave_paths(Scene& scene, SourceIds ids, Seconds playhead);

/// Puts a source back onto the path that it has left.
void follow_path(Scene& scene, SourceId id);
void set_straight(Scene& scene, SourceId id, bool straight);

// These two keep the source where it is at `playhead`.
void set_orbit(Scene& scene, SourceId id, Orbit orbit, Seconds playhead);
void stand_still(Scene& scene, SourceId id, Seconds playhead);

} // namespace acousma
