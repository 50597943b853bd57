#include "app/ui/shell/theme.hpp"

#include "app/ui/shell/imgui_versions.hpp"

#include <algorithm>
#include <array>

namespace acousma {
namespace {

float screen_scale = 1;

void paint(ImU32 with, std::initializer_list<ImGuiCol> parts) {
    for (const ImGuiCol part : parts)
        ImGui::GetStyle().Colors[part] = ImGui::ColorConvertU32ToFloat4(with);
}

} // namespace

ImU32 source_colour(std::size_t index) {
    constexpr std::array<ImU32, 8> palette{IM_COL32(240, 168, 32, 255),  IM_COL32(86, 180, 233, 255),
                                           IM_COL32(24, 190, 140, 255),  IM_COL32(222, 130, 180, 255),
                                           IM_COL32(240, 228, 66, 255),  IM_COL32(232, 104, 40, 255),
                                           IM_COL32(120, 132, 245, 255), IM_COL32(196, 200, 190, 255)};
    return palette[index % palette.size()];
}

ImU32 faded(ImU32 colour, float opacity) {
    return (colour & ~IM_COL32_A_MASK) |
           (static_cast<ImU32>(255 * std::clamp(opacity, 0.0F, 1.0F)) << IM_COL32_A_SHIFT);
}

float px(float length) {
    return length * screen_scale;
}

void apply_theme(float scale) {
    screen_scale = scale;
    ImGuiStyle& style = ImGui::GetStyle();
    style = ImGuiStyle();
    style.WindowPadding = {12, 10};
    style.FramePadding = {8, 4};
    style.ItemSpacing = {8, 6};
    style.CellPadding = {2, 2};
    style.WindowRounding = style.PopupRounding = 8;
    style.FrameRounding = style.GrabRounding = style.ScrollbarRounding = 5;
    style.WindowBorderSize = style.ChildBorderSize = 0;
    style.ScrollbarSize = 10;
    style.GrabMinSize = 5;
    style.DisabledAlpha = 0.35F;
    style.ScaleAllSizes(scale);

    paint(colour::ink, {ImGuiCol_Text, ImGuiCol_CheckMark, keyboard_cursor});
    paint(colour::quiet, {ImGuiCol_TextDisabled, ImGuiCol_PlotLines, ImGuiCol_PlotHistogram});
    paint(colour::faint, {ImGuiCol_ButtonActive, ImGuiCol_HeaderActive, ImGuiCol_TextSelectedBg,
                          ImGuiCol_ScrollbarGrabActive});
    paint(colour::hovered, {ImGuiCol_ButtonHovered, ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive,
                            ImGuiCol_HeaderHovered, ImGuiCol_ScrollbarGrabHovered, ImGuiCol_Border});
    paint(colour::control,
          {ImGuiCol_Button, ImGuiCol_FrameBg, ImGuiCol_Header, ImGuiCol_ScrollbarGrab, ImGuiCol_Separator});
    paint(colour::card, {ImGuiCol_PopupBg, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive});
    paint(colour::panel, {ImGuiCol_WindowBg, ImGuiCol_MenuBarBg});
    paint(0, {ImGuiCol_ChildBg, ImGuiCol_ScrollbarBg, ImGuiCol_TableHeaderBg, ImGuiCol_SliderGrab,
              ImGuiCol_SliderGrabActive});
    paint(faded(colour::night, 0.7F), {ImGuiCol_ModalWindowDimBg});
}

} // namespace acousma
