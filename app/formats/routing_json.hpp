#pragma once

// What a source's channels are and which loudspeakers they feed, in a scene's file.

#include "app/formats/json.hpp"
#include "app/scene/source.hpp"

namespace acousma {

/// The key "channels". With "folded", and always in version 1, it marks the source's assets as folded.
void read_channels(JsonReader& json, const std::filesystem::path& scene_file, std::size_t version,
                   Source& source);
void write_channels(JsonWriter& json, const Source& source);

// The keys "groups" and "output".
void read_diffusion(JsonReader& json, Source& source);
void write_diffusion(JsonWriter& json, const Source& source);

/// "ambix", "fuma", a preset, or else a layout's file. Throws `Error`.
ChannelFormat format_named_or_in(const std::string& name, const std::filesystem::path& file);

} // namespace acousma
