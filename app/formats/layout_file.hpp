#pragma once

#include "spatial/layout/layout.hpp"

#include <filesystem>

namespace acousma {

/// Reads our JSON, the IEM plug-ins' JSON, SoundScape Renderer's .asd or SpatGRIS XML, by their content.
/// Throws `Error` unless the layout can be played.
Layout load_layout(const std::filesystem::path& file);

/// "headphones" (which gives nothing), a preset's name, or a file.
std::optional<Layout> layout_named(const std::string& name);

/// For a message.
std::string preset_names();

/// The order that "ambix1" to "ambix7" stand for, and 0 for another name. Throws `Error` for another order.
std::size_t ambisonic_order_named(const std::string& name);

/// What the user should be told on importing it; often empty.
std::string layout_notice(const Layout& layout);

std::string layout_text(const Layout& layout);

/// For the IEM plug-ins, whose format has no delays and no subwoofers; those are left out.
std::string iem_layout_text(const Layout& layout);

} // namespace acousma
