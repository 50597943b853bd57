#pragma once

// A source in a scene's file. Its assets are only named here: they are `Asset::unopened`.

#include "app/formats/json.hpp"
#include "app/scene/controls.hpp"

namespace acousma {

/// A source of version 1 has one whole region, and its path counts heard time, which `times` converts.
Source read_source(JsonReader& json, const std::filesystem::path& scene_file, std::size_t version,
                   const TimeMap& times);

/// Each of its assets must have a file.
JsonWriter source_json(const Source& source, const std::filesystem::path& scene_file);

// A source's controls and its automation, which a mix holds too. What the JSON leaves out stays as it is in
// `mix`.
Mix read_mix(JsonReader& json, Mix mix);
void write_mix(JsonWriter& json, const Mix& mix);
Automation read_automation(JsonReader& json, const Position& position);
bool has_automation(const JsonReader& json);

// A list under `key`, whose points have the key of `control`.
Curve read_curve(JsonReader& json, const std::string& key, const Control& control);
void write_curve(JsonWriter& json, const std::string& key, const Control& control, const Curve& curve);

/// The keys "start" and "end", of which the second must be later.
TimeRange read_range(JsonReader& json);
JsonWriter range_json(TimeRange range);

} // namespace acousma
