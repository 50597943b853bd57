#pragma once

#include "spatial/layout/layout.hpp"

#include <filesystem>

namespace acousma {

/// A SoundScape Renderer reproduction setup or a SpatGRIS speaker setup. `file` is for messages.
Layout read_xml_layout(const std::string& text, const std::filesystem::path& file);

} // namespace acousma
