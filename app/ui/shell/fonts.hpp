#pragma once

#include "app/ui/shell/imgui_versions.hpp"
#include "app/ui/shell/screen_scale.hpp"

#include <string_view>

namespace acousma {

enum class Face { text, strong, small };

ImFont* font(Face face);

/// Asks for the characters of a name or a message, in whatever script. They appear in the next frame.
void need_glyphs(std::string_view text);

/// Rebuilds the font atlas if the scale has changed or glyphs are missing, and tells whether it did.
/// Call between frames.
bool update_fonts(ScreenScale scale);

} // namespace acousma
