#pragma once

#include <imgui.h>

#include <cstddef>

inline ImVec2 operator+(ImVec2 a, ImVec2 b) {
    return {a.x + b.x, a.y + b.y};
}

inline ImVec2 operator-(ImVec2 a, ImVec2 b) {
    return {a.x - b.x, a.y - b.y};
}

inline ImVec2 operator*(ImVec2 a, float factor) {
    return {a.x * factor, a.y * factor};
}

namespace acousma {

/// The room is dark and grey, so that colour always means a source.
namespace colour {
inline constexpr ImU32 night = IM_COL32(15, 17, 21, 255);
inline constexpr ImU32 floor = IM_COL32(22, 25, 31, 255);
inline constexpr ImU32 panel = IM_COL32(27, 30, 37, 255);
inline constexpr ImU32 card = IM_COL32(35, 39, 48, 255);
inline constexpr ImU32 control = IM_COL32(48, 53, 65, 255);
inline constexpr ImU32 hovered = IM_COL32(64, 71, 86, 255);
inline constexpr ImU32 faint = IM_COL32(104, 112, 128, 255);
inline constexpr ImU32 quiet = IM_COL32(152, 160, 175, 255);
inline constexpr ImU32 ink = IM_COL32(228, 231, 237, 255);
inline constexpr ImU32 warning = IM_COL32(255, 190, 110, 255);
} // namespace colour

/// After Okabe and Ito (2008), whose colours stay apart for the colour-blind. Sources are numbered too.
ImU32 source_colour(std::size_t index);

ImU32 faded(ImU32 colour, float opacity);

/// A length in the pixels of this screen, from one in those of an ordinary screen.
float px(float length);

void apply_theme(float scale);

} // namespace acousma
