#include "app/scene/scene_operations.hpp"

namespace acousma {

void set_master_gain(Scene& scene, Decibels gain) {
    scene.gain = std::clamp(gain, lowest_gain, highest_gain);
}

void set_stretch(Scene& scene, double stretch) {
    scene.stretch = std::clamp(stretch, least_stretch, greatest_stretch);
}

void set_key(Scene& scene, double semitones) {
    scene.pitch = std::clamp(semitones, -furthest_transposition, furthest_transposition);
}

void turn_head(Scene& scene, Degrees yaw, const Tilt& tilt) {
    const auto held = [](Degrees angle) { return std::clamp(angle, Degrees{-180}, Degrees{180}); };
    scene.yaw = held(yaw);
    scene.tilt = {held(tilt.pitch), held(tilt.roll)};
}

void move_seat(Scene& scene, const Position& seat) {
    scene.seat = within_reach(seat);
}

void set_air(Scene& scene, bool on) {
    scene.air = on;
}

void set_doppler(Scene& scene, bool on) {
    scene.doppler = on;
}

void set_room(Scene& scene, const VirtualRoom& room) {
    scene.room = room;
    scene.room.decay = std::clamp(room.decay, shortest_room_decay, longest_room_decay);
    scene.room.level = std::clamp(room.level, lowest_room_level, highest_room_level);
}

void add_marker(Scene& scene, Seconds time) {
    scene.markers.edit([&](std::vector<Marker>& markers) {
        markers.push_back({time, "Marker " + std::to_string(markers.size() + 1)});
    });
}

void set_marker(Scene& scene, std::size_t index, const Marker& marker) {
    if (index < scene.markers->size())
        scene.markers.edit([&](std::vector<Marker>& markers) {
            markers[index] = {std::clamp(marker.time, Seconds{0}, latest_time), marker.name};
        });
}

void remove_marker(Scene& scene, std::size_t index) {
    if (index < scene.markers->size())
        scene.markers.edit([&](std::vector<Marker>& markers) {
            markers.erase(markers.begin() + static_cast<std::ptrdiff_t>(index));
        });
}

} // namespace acousma
