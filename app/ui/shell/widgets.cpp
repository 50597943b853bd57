#include "app/ui/shell/widgets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <vector>

namespace acousma {
namespace {

Obstacle obstacle_in_force; // of the innermost `DisabledBy` that has one

std::string state_or_obstacle(const std::string& state, const Obstacle& obstacle = obstacle_in_force) {
    return obstacle.empty() ? state : "disabled: " + obstacle;
}

void show_tip(const std::string& text, ImU32 with) {
    // A tooltip waits until the pointer rests, so that it does not flash by on the way to something else.
    constexpr double rest_seconds = 0.45;
    static double moved_at = 0;
    if (text.empty() || !ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled))
        return;
    const ImVec2 moved = ImGui::GetIO().MouseDelta;
    if (moved.x != 0 || moved.y != 0 || ImGui::IsAnyMouseDown())
        moved_at = ImGui::GetTime();
    if (ImGui::GetTime() - moved_at < rest_seconds)
        return;
    ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1); // also for a disabled control
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(px(340));
    label(text, with);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
    ImGui::PopStyleVar();
}

bool lit_button(const char* text, bool lit, ImVec2 size, ImU32 light) {
    if (lit) {
        for (const ImGuiCol part : {ImGuiCol_Button, ImGuiCol_ButtonHovered, ImGuiCol_ButtonActive})
            ImGui::PushStyleColor(part, light);
        ImGui::PushStyleColor(ImGuiCol_Text, colour::night);
    }
    const bool pressed = ImGui::Button(text, size);
    ImGui::PopStyleColor(lit ? 4 : 0);
    if (*text != '\0')
        map_item(text, state_or_obstacle(lit ? "on" : "off"));
    return pressed;
}

/// In place of a slider's handle, which would cover its text: a fill from the neutral value to this one, and
/// a track along the foot.
void paint_travel(double value, const Range& range) {
    const ImVec2 top = ImGui::GetItemRectMin() + ImVec2(px(4), 0);
    const ImVec2 foot = ImGui::GetItemRectMax() - ImVec2(px(4), 0);
    const auto x_of = [&](double at) {
        const double share = range.logarithmic
                                 ? std::log(at / range.lowest) / std::log(range.highest / range.lowest)
                                 : (at - range.lowest) / (range.highest - range.lowest);
        return std::lerp(top.x, foot.x, std::clamp(static_cast<float>(share), 0.0F, 1.0F));
    };
    const float x = x_of(value);
    const float y = foot.y - px(2);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled({x_of(range.neutral), top.y}, {x, foot.y}, faded(colour::ink, 0.14F));
    canvas.AddLine({top.x, y}, {foot.x, y}, ImGui::GetColorU32(colour::hovered), px(3));
    canvas.AddLine({x_of(range.neutral), y}, {x, y}, ImGui::GetColorU32(colour::quiet), px(3));
    canvas.AddCircleFilled({x, y}, px(3.5F), ImGui::GetColorU32(colour::ink));
}

/// Runs a control that shows `value` by `format`, but never as "-0".
template <class Widget>
bool without_negative_zero(double& value, const char* format, const Widget& widget) {
    std::array<char, 64> text{};
    static_cast<void>(std::snprintf(text.data(), text.size(), format, value));
    double shown = std::strpbrk(text.data(), "123456789") == nullptr ? 0 : value;
    const bool changed = widget(shown);
    value = changed ? shown : value;
    return changed;
}

bool finish_number(const char* id, bool changed, double& value, const Range& range, const std::string& help) {
    if (ImGui::IsItemClicked(ImGuiMouseButton_Right) || !std::isfinite(value)) {
        value = range.neutral;
        changed = true;
    }
    map_item(id, fmt::format("{}", value));
    tip(help + "\nCtrl+click to type; right-click to reset");
    return changed;
}

} // namespace

void tip(const std::string& text) {
    show_tip(obstacle_in_force, colour::warning);
    show_tip(text, colour::ink);
}

DisabledBy::DisabledBy(const Obstacle& obstacle) : outer_(obstacle_in_force) {
    ImGui::BeginDisabled(!obstacle.empty());
    if (!obstacle.empty())
        obstacle_in_force = obstacle;
}

DisabledBy::~DisabledBy() {
    ImGui::EndDisabled();
    obstacle_in_force = outer_;
}

void value_beside_pointer(const std::string& text) {
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, ImVec2(px(7), px(3)));
    ImGui::BeginTooltip();
    label(text);
    ImGui::EndTooltip();
    ImGui::PopStyleVar();
}

void label(const std::string& text, ImU32 with, Face face) {
    need_glyphs(text);
    push_font(font(face));
    ImGui::PushStyleColor(ImGuiCol_Text, with);
    ImGui::TextUnformatted(text.c_str());
    map_item(text, "text");
    ImGui::PopStyleColor();
    ImGui::PopFont();
}

void paragraph(const std::string& text, ImU32 with) {
    ImGui::PushTextWrapPos(0);
    label(text, with);
    ImGui::PopTextWrapPos();
}

void heading(const std::string& text) {
    ImGui::Dummy({0, px(2)});
    label(text, colour::ink, Face::strong);
}

void paint_text(ImVec2 at, ImVec2 anchor, const std::string& text, ImU32 with, Face face) {
    need_glyphs(text);
    ImFont* type = font(face);
    const ImVec2 size = type->CalcTextSizeA(size_of(*type), FLT_MAX, 0, text.c_str());
    const ImVec2 corner = at - ImVec2(size.x * anchor.x, size.y * anchor.y);
    ImGui::GetWindowDrawList()->AddText(type, size_of(*type), corner, with, text.c_str());
    map_area(text, corner, corner + size, "text");
}

float text_width(const std::string& text, Face face) {
    return font(face)->CalcTextSizeA(size_of(*font(face)), FLT_MAX, 0, text.c_str()).x;
}

std::string fitted(std::string text, float width, Face face) {
    text = text.substr(0, text.find_first_of("\r\n"));
    if (text_width(text, face) <= width)
        return text;
    const char* end = nullptr;
    font(face)->CalcTextSizeA(size_of(*font(face)), std::max(width - text_width("…", face), 1.0F), 0,
                              text.c_str(), nullptr, &end);
    return std::string(text.c_str(), end) + "…";
}

void pane(const char* name, ImVec2 corner, ImVec2 size, ImVec2 padding, ImU32 background,
          const std::function<void()>& draw) {
    ImGui::SetCursorScreenPos(corner);
    ImGui::PushStyleColor(ImGuiCol_ChildBg, background);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, padding);
    begin_child(name, size, true);
    ImGui::PopStyleVar();
    ImGui::PopStyleColor();
    draw();
    ImGui::EndChild();
}

float right_edge() {
    return ImGui::GetCursorPosX() + ImGui::GetContentRegionAvail().x;
}

void row(const char* caption, float caption_width) {
    const float start = ImGui::GetCursorPosX();
    ImGui::AlignTextToFramePadding();
    label(caption, colour::quiet);
    ImGui::SameLine();
    ImGui::SetCursorPosX(start + px(caption_width));
    ImGui::SetNextItemWidth(-FLT_MIN);
}

bool button(const char* text, const std::string& help, const Obstacle& obstacle) {
    const DisabledBy disabled(obstacle);
    const bool pressed = ImGui::Button(text);
    map_item(text, state_or_obstacle(""));
    tip(help);
    return pressed;
}

bool main_button(const char* text, const std::string& help, float width) {
    const bool pressed = lit_button(text, true, {width, 0}, colour::ink);
    tip(help);
    return pressed;
}

bool toggle(const char* text, bool& on, const std::string& help, float width, ImU32 lit) {
    ImGui::PushStyleColor(ImGuiCol_Button, 0);
    ImGui::PushStyleColor(ImGuiCol_Border, colour::faint);
    ImGui::PushStyleVar(ImGuiStyleVar_FrameBorderSize, on ? 0 : 1);
    ImGui::PushStyleVar(ImGuiStyleVar_FrameRounding, ImGui::GetFrameHeight() / 2);
    const bool pressed = lit_button(text, on, {width, 0}, lit);
    ImGui::PopStyleVar(2);
    ImGui::PopStyleColor(2);
    tip(help);
    on = on != pressed;
    return pressed;
}

bool segmented(std::initializer_list<const char*> choices, int& chosen, const std::string& help,
               float width) {
    const int before = chosen;
    const auto count = static_cast<float>(choices.size());
    const float each = width > 0 ? (width - px(2) * (count - 1)) / count : 0;
    int index = 0;
    for (const char* text : choices) {
        if (index > 0)
            ImGui::SameLine(0, px(2));
        if (lit_button(text, index == before, {each, 0}, colour::ink))
            chosen = index;
        tip(help);
        ++index;
    }
    return chosen != before;
}

bool begin_choices(const char* id, const std::string& chosen) {
    need_glyphs(chosen);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    map_area(id, corner, corner + ImVec2(ImGui::CalcItemWidth(), ImGui::GetFrameHeight()), chosen);
    return ImGui::BeginCombo(id, chosen.c_str(), ImGuiComboFlags_HeightLarge);
}

bool begin_menu(const char* text, const Obstacle& obstacle) {
    const bool open = ImGui::BeginMenu(text, obstacle.empty());
    if (!open) {
        map_item(text, state_or_obstacle("", obstacle));
        show_tip(obstacle, colour::warning);
    }
    return open;
}

bool menu_item(const char* text, const char* keys, bool ticked, const Obstacle& obstacle) {
    const bool chosen = ImGui::MenuItem(text, keys, ticked, obstacle.empty());
    map_item(text, state_or_obstacle(ticked ? "on" : "", obstacle));
    show_tip(obstacle, colour::warning);
    return chosen;
}

bool choice(const std::string& text, bool chosen) {
    const ImVec2 start = ImGui::GetCursorPos();
    ImGui::PushID(static_cast<int>(start.y));
    const bool picked = ImGui::Selectable("##choice", chosen);
    ImGui::PopID();
    ImGui::SetCursorPos(start);
    label(text);
    return picked;
}

bool icon_button(Icon icon, const std::string& help, bool lit, float width) {
    ImGui::PushID(static_cast<int>(icon));
    const bool pressed = lit_button(
        "", lit, {width > 0 ? width : ImGui::GetFrameHeight(), ImGui::GetFrameHeight()}, colour::ink);
    ImGui::PopID();
    paint_icon(icon, (ImGui::GetItemRectMin() + ImGui::GetItemRectMax()) * 0.5F,
               ImGui::GetColorU32(lit ? colour::night : colour::ink));
    map_item(help, state_or_obstacle(lit ? "on" : "off"));
    tip(help);
    return pressed;
}

bool slider(const char* id, double& value, const Range& range, const char* format, const std::string& help) {
    const ImGuiSliderFlags flags =
        ImGuiSliderFlags_AlwaysClamp | (range.logarithmic ? ImGuiSliderFlags_Logarithmic : 0);
    ImGui::PushStyleColor(ImGuiCol_FrameBg, colour::floor);
    for (const ImGuiCol part : {ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive})
        ImGui::PushStyleColor(part, colour::control); // the usual one would hide the track
    const bool changed = without_negative_zero(value, format, [&](double& shown) {
        return ImGui::SliderScalar(id, ImGuiDataType_Double, &shown, &range.lowest, &range.highest, format,
                                   flags);
    });
    ImGui::PopStyleColor(3);
    paint_travel(value, range);
    return finish_number(id, changed, value, range, help);
}

bool number_field(const char* id, double& value, const Range& range, float per_pixel, const char* format,
                  const std::string& help) {
    ImGui::PushStyleColor(ImGuiCol_FrameBg, colour::night);
    ImGui::PushStyleVar(ImGuiStyleVar_FrameBorderSize, 1);
    ImGui::PushStyleVar(ImGuiStyleVar_FrameRounding, px(2));
    const bool changed = without_negative_zero(value, format, [&](double& shown) {
        return ImGui::DragScalar(id, ImGuiDataType_Double, &shown, per_pixel, &range.lowest, &range.highest,
                                 format, ImGuiSliderFlags_AlwaysClamp);
    });
    ImGui::PopStyleVar(2);
    ImGui::PopStyleColor();
    if (ImGui::IsItemHovered())
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
    return finish_number(id, changed, value, range, help);
}

bool typed_number(const char* name, double& value, const char* format) {
    static double entered = 0; // only one field has the keyboard at a time
    double shown = value;
    if (ImGui::InputDouble((std::string("##") + name).c_str(), &shown, 0, 0, format))
        entered = shown;
    map_item(name, fmt::format("{}", value));
    if (!ImGui::IsItemDeactivatedAfterEdit() || !std::isfinite(entered))
        return false;
    value = entered;
    return true;
}

bool text_field(const char* id, std::string& text, ImGuiInputTextFlags flags) {
    constexpr std::size_t room_to_type = 4096;
    need_glyphs(text);
    std::vector<char> buffer(text.begin(), text.end());
    buffer.resize(text.size() + room_to_type);
    const bool result = ImGui::InputText(id, buffer.data(), buffer.size(), flags);
    text = buffer.data();
    map_item(id, text);
    return result;
}

float meter_share(float peak) {
    return std::clamp(1 + 20 * std::log10(peak + 1e-9F) / 54, 0.0F, 1.0F);
}

void paint_meter(ImVec2 corner, ImVec2 size, float peak, ImU32 with) {
    if (meter_share(peak) > 0)
        ImGui::GetWindowDrawList()->AddRectFilled(corner, corner + ImVec2(size.x * meter_share(peak), size.y),
                                                  with, px(1));
}

bool begin_dialog(const char* title, ImVec2 size) {
    if (!ImGui::IsPopupOpen(title))
        ImGui::OpenPopup(title);
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos(screen * 0.5F, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize({std::min(px(size.x), screen.x), std::min(px(size.y), screen.y)});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, ImVec2(px(18), px(14)));
    const bool open = ImGui::BeginPopupModal(
        title, nullptr, ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
    ImGui::PopStyleVar();
    if (open)
        heading(title);
    return open;
}

std::optional<std::size_t> answer_among(std::initializer_list<Answer> answers, bool enter, bool escape) {
    std::optional<std::size_t> pressed;
    std::size_t reached = 0;
    for (std::size_t i = 0; const Answer& answer : answers) {
        if (i > 0)
            ImGui::SameLine();
        if (button(answer.text, answer.help))
            pressed = i;
        if (ImGui::IsItemFocused() && ImGui::GetIO().NavVisible)
            reached = i;
        ++i;
    }
    if (!pressed && (enter || escape))
        pressed = escape ? answers.size() - 1 : reached;
    return pressed;
}

std::string clock_text(double seconds) {
    const long tenths = std::lround(seconds * 10);
    return fmt::format("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10);
}

} // namespace acousma
