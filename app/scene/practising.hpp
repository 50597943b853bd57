#pragma once

// Operations on a scene's beats, key and rhythm, and its metronome.
//
// The click and the count-in are sources, so they have a place and a fader. The engine makes their sound from
// the beats as they are heard, which keeps it sharp at any speed. The click's region is what is drawn, saved
// and exported as a stem.

#include "app/scene/scene.hpp"

namespace acousma {

/// With nothing, they will be looked for anew.
void set_music(Scene& scene, const std::optional<Music>& music);

void correct_key(Scene& scene, std::optional<Key> key);

// These keep the first bar line, and count regular bars from there.
void halve_tempo(Scene& scene);
void double_tempo(Scene& scene);
void set_metre(Scene& scene, std::size_t beats_per_bar);

/// Moves every bar line by so many beats.
void move_downbeats(Scene& scene, int beats);

/// For a grid that has taken the off-beats for the beats.
void shift_half_a_beat(Scene& scene);

void set_rhythm(Scene& scene, const Rhythm& rhythm);

void set_click(Scene& scene, bool on);

/// 0 bars removes it.
void set_count_in(Scene& scene, std::size_t bars);

bool has_role(const Scene& scene, Role role);

/// The first of a bar is higher.
struct Tick {
    Seconds time;
    bool accented;
};

/// Mono. The ticks are in order.
SharedClip clicks_at(std::vector<Tick> ticks, int rate, Seconds length);

/// One for each beat, at the time that `times` gives it.
std::vector<Tick> ticks_of(const BeatGrid& grid, const TimeMap& times);

/// The start of the nearest bar, or with `to_beat` the nearest beat; `time` itself if that is off the grid.
Seconds snapped(Seconds time, const BeatGrid& grid, bool to_beat = false);

/// A section runs from a marker to the next. This is the one that holds `time`, or one `offset` sections from
/// it. The time before the first marker counts as a section.
TimeRange section_at(const Scene& scene, Seconds time, int offset = 0);

/// The key as it is heard, to the nearest semitone.
std::optional<Key> heard_key(const Scene& scene);

} // namespace acousma
