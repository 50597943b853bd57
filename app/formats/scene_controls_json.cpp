#include "app/formats/scene_controls_json.hpp"

namespace acousma {
namespace {

void read_room(JsonReader& json, Scene& scene) {
    VirtualRoom& room = scene.room;
    room.on = json.flag("on").value_or(true);
    room.decay = {
        json.number("decay", shortest_room_decay.value, longest_room_decay.value).value_or(room.decay.value)};
    room.level = {json.number("level_db", lowest_room_level.value, highest_room_level.value)
                      .value_or(room.level.value)};
    scene.unknown_room_keys = json.unread();
}

JsonWriter room_json(const Scene& scene) {
    JsonWriter json;
    json.number("decay", scene.room.decay.value).number("level_db", scene.room.level.value);
    if (!scene.room.on)
        json.flag("on", false);
    return json.keep(*scene.unknown_room_keys);
}

} // namespace

void read_scene_controls(JsonReader& json, Scene& scene) {
    const auto take = [&](const char* key, double lowest, double highest, double& value) {
        value = json.number(key, lowest, highest).value_or(value);
    };
    take("stretch", least_stretch, greatest_stretch, scene.stretch);
    take("swing", straight_swing, dotted_swing, scene.rhythm.swing);
    scene.rhythm.steady = json.flag("steady").value_or(scene.rhythm.steady);
    take("yaw", -largest_azimuth, largest_azimuth, scene.yaw.value);
    take("head_pitch", -180, 180, scene.tilt.pitch.value);
    take("head_roll", -180, 180, scene.tilt.roll.value);
    take("gain_db", lowest_gain.value, highest_gain.value, scene.gain.value);
    take("pitch", -furthest_transposition, furthest_transposition, scene.pitch);
    take("glide", 0, longest_glide.value, scene.glide.value);
    scene.air = json.flag("air").value_or(scene.air);
    scene.doppler = json.flag("doppler").value_or(scene.doppler);
    scene.upmix = json.flag("upmix").value_or(scene.upmix);
    if (auto room = json.object("room"))
        read_room(*room, scene);
}

void write_scene_controls(JsonWriter& json, const Scene& scene) {
    json.number("stretch", scene.stretch)
        .number("yaw", scene.yaw.value)
        .flag("air", scene.air)
        .flag("doppler", scene.doppler)
        .flag("upmix", scene.upmix)
        .number("gain_db", scene.gain.value)
        .number("pitch", scene.pitch)
        .number("glide", scene.glide.value);
    if (scene.rhythm != Rhythm())
        json.number("swing", scene.rhythm.swing).flag("steady", scene.rhythm.steady);
    if (scene.tilt != Tilt())
        json.number("head_pitch", scene.tilt.pitch.value).number("head_roll", scene.tilt.roll.value);
    if (scene.room != VirtualRoom() || !scene.unknown_room_keys->empty())
        json.object("room", room_json(scene));
}

} // namespace acousma
