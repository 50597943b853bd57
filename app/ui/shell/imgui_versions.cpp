#include "app/ui/shell/imgui_versions.hpp"

#include <backends/imgui_impl_opengl3.h>
#include <imgui_internal.h>

#include <bit>

namespace acousma {

void begin_child(const char* name, ImVec2 size, bool padded) {
#if IMGUI_VERSION_NUM >= 19090
    ImGui::BeginChild(name, size,
                      ImGuiChildFlags_NavFlattened | (padded ? ImGuiChildFlags_AlwaysUseWindowPadding : 0));
#else
    ImGui::BeginChild(name, size, false,
                      ImGuiWindowFlags_NavFlattened | (padded ? ImGuiWindowFlags_AlwaysUseWindowPadding : 0));
#endif
}

void stay_at_cursor() {
#if IMGUI_VERSION_NUM >= 18800
    ImGui::GetCurrentWindow()->DC.IsSameLine = false;
#endif
}

ImTextureID texture_id(unsigned opengl_name) {
#if IMGUI_VERSION_NUM >= 19140
    return opengl_name;
#else
    return std::bit_cast<ImTextureID>(std::uintptr_t{opengl_name});
#endif
}

#if IMGUI_VERSION_NUM >= 19200 // which draws glyphs when they are needed, as finely as the framebuffer asks

void set_font_size(ImFontConfig& config, float size, float) {
    config.SizePixels = size;
    config.Flags |= ImFontFlags_NoLoadError;
}

void lay_out(ImFont&, float) {}

bool upload_fonts() {
    return true;
}

void push_font(ImFont* font) {
    ImGui::PushFont(font, font->LegacySize);
}

float size_of(const ImFont& font) {
    return font.LegacySize;
}

#else

void set_font_size(ImFontConfig& config, float size, float density) {
    config.SizePixels = size * density;
}

void lay_out(ImFont& font, float density) {
    font.Scale = 1 / density;
}

bool upload_fonts() {
    ImGui_ImplOpenGL3_DestroyFontsTexture();
    return ImGui::GetIO().Fonts->Build() && ImGui_ImplOpenGL3_CreateFontsTexture();
}

void push_font(ImFont* font) {
    ImGui::PushFont(font);
}

float size_of(const ImFont& font) {
    return font.FontSize * font.Scale;
}

#endif

} // namespace acousma
