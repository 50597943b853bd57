#pragma once

// A list of what the window shows, by name, so that a test or a script can find a control and wait for a
// frame. It is made only if ACOUSMA_CONTROL_MAP names a file. After each frame that file has the frame's
// number, and then a line for each control or text, with tabs between its name, left, top, right, bottom and
// state.

#include <imgui.h>

#include <string>
#include <string_view>

namespace acousma {

/// Anything up to "##" in `name` is its name, or if that is empty, what follows.
void map_area(std::string_view name, ImVec2 top_left, ImVec2 bottom_right, std::string_view state = "");

/// The item just drawn, unless it is out of sight.
void map_item(std::string_view name, std::string_view state = "");

/// Call after each frame.
void write_control_map();

} // namespace acousma
