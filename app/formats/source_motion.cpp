#include "app/formats/source_motion.hpp"

#include "app/formats/position_json.hpp"

namespace acousma {
namespace {

constexpr std::size_t most_keyframes = 1'000'000;

template <class Point>
Seconds read_time(JsonReader& key, const std::vector<Point>& earlier) {
    const Seconds time{key.required(key.number("time", 0, latest_seconds), "time")};
    if (!earlier.empty() && time < earlier.back().time)
        key.fail("time", "is earlier than that of the keyframe before");
    return time;
}

Decibels read_gain(JsonReader& json) {
    return {json.required(json.number("gain_db", -1000, highest_gain.value), "gain_db")};
}

/// Under `key`, unless there are none.
template <class Entries, class Write>
void write_list(JsonWriter& json, const std::string& key, const Entries& entries, const Write& write) {
    std::vector<JsonWriter> written;
    for (const auto& entry : entries)
        write(written.emplace_back(), entry);
    if (!written.empty())
        json.objects(key, written);
}

} // namespace

void read_motion(JsonReader& json, Source& source) {
    source.start = {json.number("start", 0, latest_seconds).value_or(0)};
    for (JsonReader& key : json.objects("path", most_keyframes))
        source.path.push_back(
            {read_time(key, source.path),
             read_position(key, source.path.empty() ? source.position : source.path.back().position)});
    if (!json.flag("follow_path").value_or(true))
        source.leave_path();
    for (JsonReader& point : json.objects("gains", most_keyframes))
        source.gains.push_back({read_time(point, source.gains), read_gain(point)});
    for (JsonReader& pose : json.objects("snapshots", 9))
        source.snapshots[pose.required(pose.whole_number("key", 1, 9), "key")] = {
            read_position(pose, source.position), read_gain(pose)};
    for (JsonReader& knob : json.objects("midi", 64))
        source.knobs[knob.required(knob.text("sets"), "sets")] = {
            knob.required(knob.whole_number("channel", 1, 16), "channel"),
            knob.required(knob.whole_number("controller", 0, 127), "controller")};
}

void write_motion(JsonWriter& json, const Source& source) {
    if (source.start > Seconds{0})
        json.number("start", source.start.value);
    write_list(json, "path", source.path, [](JsonWriter& out, const Keyframe& key) {
        write_position(out.number("time", key.time.value), key.position);
    });
    if (!source.path.empty() && source.off_path)
        json.flag("follow_path", false);
    write_list(json, "gains", source.gains, [](JsonWriter& out, const GainPoint& point) {
        out.number("time", point.time.value).number("gain_db", point.gain.value);
    });
    write_list(json, "snapshots", source.snapshots, [](JsonWriter& out, const auto& pose) {
        write_position(out.number("key", static_cast<double>(pose.first)), pose.second.position);
        out.number("gain_db", pose.second.gain.value);
    });
    write_list(json, "midi", source.knobs, [](JsonWriter& out, const auto& knob) {
        out.text("sets", knob.first)
            .number("channel", static_cast<double>(knob.second.channel))
            .number("controller", static_cast<double>(knob.second.controller));
    });
}

} // namespace acousma
