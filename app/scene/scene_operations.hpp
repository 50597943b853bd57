#pragma once

// Operations on the scene as a whole.

#include "app/scene/scene.hpp"

namespace acousma {

void set_master_gain(Scene& scene, Decibels gain);
void set_stretch(Scene& scene, double stretch);
void set_key(Scene& scene, double semitones);

void turn_head(Scene& scene, Degrees yaw, const Tilt& tilt);
void move_seat(Scene& scene, const Position& seat);
void set_air(Scene& scene, bool on);
void set_doppler(Scene& scene, bool on);
void set_room(Scene& scene, const VirtualRoom& room);

/// It is named after its number.
void add_marker(Scene& scene, Seconds time);
void set_marker(Scene& scene, std::size_t index, const Marker& marker);
void remove_marker(Scene& scene, std::size_t index);

} // namespace acousma
