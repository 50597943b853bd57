#include "app/formats/performance_json.hpp"

#include "app/formats/position_json.hpp"
#include "app/scene/faders.hpp"

namespace acousma {
namespace {

std::vector<std::string> encoding_words() {
    return {"absolute", "relative", "relative_64"};
}

std::size_t read_snapshot_number(JsonReader& json) {
    return json.required(json.whole_number("key", 1, most_snapshots), "key");
}

Pose read_pose(JsonReader& json, const Source& source) {
    Pose pose{read_position(json, source.mix.position),
              {json.required(json.number("gain_db", lowest_gain.value, highest_gain.value), "gain_db")}};
    for (const std::string& key : fader_keys(source))
        if (const auto range = fader_range(source, key); range && key != control_of(Automated::gain).key)
            if (const auto value = json.number(key, range->lowest, range->highest))
                pose.faders[key] = *value;
    return pose;
}

} // namespace

void read_performance(JsonReader& json, Source& source) {
    source.snapshots.edit([&](auto& poses) {
        for (JsonReader& pose : json.objects("snapshots", most_snapshots))
            poses[read_snapshot_number(pose)] = read_pose(pose, source);
    });
    source.knobs.edit([&](auto& knobs) {
        for (JsonReader& knob : json.objects("midi", 64))
            knobs[knob.required(knob.text("sets"), "sets")] = {
                knob.required(knob.whole_number("channel", 1, 16), "channel"),
                knob.required(knob.whole_number("controller", 0, 127), "controller"),
                static_cast<MidiKnob::Encoding>(knob.choice("encoding", encoding_words()).value_or(0))};
    });
}

void write_performance(JsonWriter& json, const Source& source) {
    write_list(json, "snapshots", *source.snapshots, [](JsonWriter& out, const auto& pose) {
        write_position(out.number("key", static_cast<double>(pose.first)), pose.second.position);
        out.number("gain_db", pose.second.gain.value);
        for (const auto& [key, value] : pose.second.faders)
            out.number(key, value);
    });
    write_list(json, "midi", *source.knobs, [](JsonWriter& out, const auto& knob) {
        out.text("sets", knob.first)
            .number("channel", static_cast<double>(knob.second.channel))
            .number("controller", static_cast<double>(knob.second.controller));
        if (knob.second.encoding != MidiKnob::Encoding::absolute)
            out.text("encoding", encoding_words()[static_cast<std::size_t>(knob.second.encoding)]);
    });
}

void read_cues(JsonReader& json, Scene& scene) {
    std::set<std::size_t> unlisted;
    for (const Source& source : scene.sources)
        for (const auto& [number, pose] : *source.snapshots)
            unlisted.insert(number);
    std::vector<Snapshot> cues;
    for (JsonReader& entry : json.objects("cues", most_snapshots)) {
        const std::size_t number = read_snapshot_number(entry);
        if (std::ranges::count(cues, number, &Snapshot::number) > 0)
            entry.fail("key", "is in the list already");
        const std::optional<double> glide = entry.number("glide", 0, longest_glide.value);
        cues.push_back(
            {number, entry.text("name").value_or(""), glide ? std::optional(Seconds{*glide}) : std::nullopt});
        unlisted.erase(number);
    }
    for (const std::size_t number : unlisted)
        cues.push_back({number});
    scene.cues = std::move(cues);
}

void write_cues(JsonWriter& json, const Scene& scene) {
    write_list(json, "cues", *scene.cues, [](JsonWriter& out, const Snapshot& cue) {
        out.number("key", static_cast<double>(cue.number)).text("name", cue.name);
        if (cue.glide)
            out.number("glide", cue.glide->value);
    });
}

} // namespace acousma
