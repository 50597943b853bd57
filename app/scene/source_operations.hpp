#pragma once

// Operations on sources and their mix. Like all operations, they pass over a source that is no longer there,
// and hold each value within what a scene's file allows.

#include "app/scene/controls.hpp"

namespace acousma {

using SourceIds = std::span<const SourceId>;

/// They enter at `start`, and stand in a fan from left to right. Each is turned a little further if another
/// source has its place. A multichannel source stays ahead, where it keeps its own space.
void add_sources(Scene& scene, std::span<const Source> sources, Seconds start);

/// Those of a live input stay.
void remove_sources(Scene& scene, SourceIds ids);

void rename_source(Scene& scene, SourceId id, const std::string& name);

/// Moves one source from where it is at `playhead` to `to`, and the rest of `group` by as much. Their paths
/// go along.
void move_sources(Scene& scene, SourceId id, const Position& to, Seconds playhead, SourceIds group);
void nudge_sources(Scene& scene, SourceIds ids, const Position& change);

/// Back to where they were recorded.
void send_home(Scene& scene, SourceIds ids);

void change_gain(Scene& scene, SourceIds ids, Decibels change);
void set_mute(Scene& scene, SourceIds ids, bool mute);
void set_solo(Scene& scene, SourceIds ids, bool solo);
void set_control(Scene& scene, SourceId id, const Control& control, double value);
void set_reference_distance(Scene& scene, SourceId id, Metres reference);
void set_keep_formants(Scene& scene, SourceId id, bool keep);
void set_role(Scene& scene, SourceId id, Role role);

/// Calls `change` on each of the sources that the scene has, for writing operations.
void for_sources(Scene& scene, SourceIds ids, const std::function<void(Source&)>& change);

} // namespace acousma
