#pragma once

// Each kind of layout, which has a file of its own here. None checks that the layout can be played.

#include "app/formats/json.hpp"
#include "spatial/layout/layout.hpp"

namespace acousma {

class XmlReader;

inline constexpr std::size_t layout_version = 1;

/// More than can be played, so that `Layout::fault` is the one to say so.
inline constexpr std::size_t most_layout_entries = 4096;

Layout read_own_layout(JsonReader& json);

/// An edited preset goes on finding its loudspeakers by their names only if it is written `with_roles`.
JsonWriter own_layout_json(const Layout& layout, bool with_roles);

/// Gives the channels the roles that they have in the preset that the key "channels_as" names.
void read_roles(JsonReader& json, Layout& layout);

/// Nothing if the file is not of the IEM plug-ins.
std::optional<Layout> read_iem_layout(JsonReader& json);

/// These two give nothing if the file is not theirs.
std::optional<Layout> read_ssr_layout(const XmlReader& xml);
std::optional<Layout> read_spatgris_layout(const XmlReader& xml);

} // namespace acousma
