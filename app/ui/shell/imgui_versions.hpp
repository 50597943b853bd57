#pragma once

// All that differs between the versions of Dear ImGui that distributions ship, from 1.86 to 1.92.

#include <imgui.h>

#include <cstdint>

namespace acousma {

/// A part of a window that scrolls by itself, and that the keyboard walks through as if it were not there.
void begin_child(const char* name, ImVec2 size, bool padded);

/// Makes the line that begins at the cursor stay at its height, even in a menu bar.
void stay_at_cursor();

/// Fonts are drawn `density` times finer than they are laid out, for a framebuffer with more pixels than its
/// window has units. This sets both sizes in `config`, and `lay_out` then completes the font.
void set_font_size(ImFontConfig& config, float size, float density);
void lay_out(ImFont& font, float density);

/// Call between frames, after the fonts have been replaced. False if one of their files cannot be used.
bool upload_fonts();

void push_font(ImFont* font);
float size_of(const ImFont& font);

ImTextureID texture_id(unsigned opengl_name);

#if IMGUI_VERSION_NUM >= 19140
inline constexpr ImGuiCol keyboard_cursor = ImGuiCol_NavCursor;
#else
inline constexpr ImGuiCol keyboard_cursor = ImGuiCol_NavHighlight;
#endif

} // namespace acousma
