#pragma once

// The controls that every view is made of. Each takes the text of its tooltip.

#include "app/ui/shell/control_map.hpp"
#include "app/ui/shell/fonts.hpp"
#include "app/ui/shell/theme.hpp"

#include <optional>
#include <span>
#include <string>

#include "app/ui/shell/icons.hpp"

#include <functional>

namespace acousma {

/// For the control just drawn.
void tip(const std::string& text);

/// Shows a value at once, while the pointer drags or reads it.
void value_beside_pointer(const std::string& text);

/// Any text, safely: a name is never taken for a format or an identifier.
void label(const std::string& text, ImU32 with = colour::ink, Face face = Face::text);
void paragraph(const std::string& text, ImU32 with = colour::quiet);
void heading(const std::string& text);

/// Paints text without making it an item. `anchor` is the share of its size that lies left of and above `at`.
void paint_text(ImVec2 at, ImVec2 anchor, const std::string& text, ImU32 with, Face face = Face::small);

/// `text`, cut short with an ellipsis if it is wider than `width`.
std::string fitted(std::string text, float width, Face face = Face::text);
float text_width(const std::string& text, Face face = Face::text);

/// Runs `draw` in a part of the window.
void pane(const char* name, ImVec2 corner, ImVec2 size, ImVec2 padding, ImU32 background,
          const std::function<void()>& draw);

/// Where the room for controls ends, as `ImGui::SameLine` counts.
float right_edge();

/// Starts a row with its caption; the next control fills the rest.
void row(const char* caption, float caption_width = 92);

/// Why a control cannot be used now, which its tooltip then says. Empty if it can.
using Obstacle = std::string;

inline Obstacle unless(bool usable, const char* obstacle) {
    return usable ? "" : obstacle;
}

/// Disables the controls that are drawn while it lasts, if there is an obstacle.
class DisabledBy {
public:
    explicit DisabledBy(const Obstacle& obstacle);
    DisabledBy(const DisabledBy&) = delete;
    DisabledBy& operator=(const DisabledBy&) = delete;
    ~DisabledBy();

private:
    Obstacle outer_;
};

bool button(const char* text, const std::string& help, const Obstacle& obstacle = {});

/// The one thing that the user is most likely to want.
bool main_button(const char* text, const std::string& help, float width = 0);

/// A rounded outline that is filled while on. Returns true when it has flipped `on`.
bool toggle(const char* text, bool& on, const std::string& help, float width = 0, ImU32 lit = colour::ink);

/// Joined buttons of which one is lit. Returns true when `chosen` has changed.
bool segmented(std::initializer_list<const char*> choices, int& chosen, const std::string& help,
               float width = 0);

/// A list that drops down, and shows `chosen` when closed. If it returns true, end it with `ImGui::EndCombo`.
bool begin_choices(const char* id, const std::string& chosen);

/// If it returns true, end it with `ImGui::EndMenu`.
bool begin_menu(const char* text, const Obstacle& obstacle = {});
bool menu_item(const char* text, const char* keys = nullptr, bool ticked = false,
               const Obstacle& obstacle = {});

/// A line in a list or menu whose text is not ours.
bool choice(const std::string& text, bool chosen);

bool icon_button(Icon icon, const std::string& help, bool lit = false, float width = 0);

struct Range {
    double lowest;
    double highest;
    double neutral; ///< where a right click puts it
    bool logarithmic = false;
};
bool slider(const char* id, double& value, const Range& range, const char* format, const std::string& help);

/// A number to drag or type.
bool number_field(const char* id, double& value, const Range& range, float per_pixel, const char* format,
                  const std::string& help);

/// A number that is only typed. It returns true when the field is left with a new one, which is finite.
bool typed_number(const char* name, double& value, const char* format);

bool text_field(const char* id, std::string& text, ImGuiInputTextFlags flags = 0);

/// A peak from 0 to 1 as a share of a meter that spans 54 dB.
float meter_share(float peak);

void paint_meter(ImVec2 corner, ImVec2 size, float peak, ImU32 with);

/// Opens a modal dialog if it is not open. If it returns true, end it with `ImGui::EndPopup`.
bool begin_dialog(const char* title, ImVec2 size);

/// A row of buttons, of which it returns the one that was pressed. Enter presses the one that the arrow keys
/// have reached, or else the first; Escape presses the last.
struct Answer {
    const char* text;
    const char* help = "";
};
std::optional<std::size_t> answer_among(std::initializer_list<Answer> answers, bool enter, bool escape);

/// "1:05.3"
std::string clock_text(double seconds);

} // namespace acousma
