#include "app/ui/shell/keys.hpp"

#include <GLFW/glfw3.h>

#include <array>
#include <cctype>

namespace acousma {
namespace {

struct Binding {
    int key;
    int modifiers;
    Command command;
    bool repeats = false;
};

constexpr int ctrl = GLFW_MOD_CONTROL;
constexpr int shift = GLFW_MOD_SHIFT;

constexpr auto bindings = std::to_array<Binding>({
    {'N', ctrl, Command::new_scene},
    {'A', ctrl, Command::select_all},
    {'X', ctrl, Command::cut},
    {'C', ctrl, Command::copy},
    {'V', ctrl, Command::paste},
    {'D', ctrl, Command::duplicate},
    {'T', ctrl, Command::split},
    {'L', ctrl, Command::loop_region},
    {'B', 0, Command::marker},
    {GLFW_KEY_LEFT_BRACKET, 0, Command::loop_from},
    {GLFW_KEY_RIGHT_BRACKET, 0, Command::loop_to},
    {GLFW_KEY_MINUS, 0, Command::slower},
    {GLFW_KEY_EQUAL, 0, Command::faster},
    {GLFW_KEY_COMMA, 0, Command::key_down},
    {GLFW_KEY_PERIOD, 0, Command::key_up},
    {'N', shift, Command::previous_section},
    {'N', 0, Command::next_section},
    {'O', ctrl, Command::open},
    {'I', ctrl, Command::add_source},
    {'I', ctrl | shift, Command::add_folder},
    {'S', ctrl, Command::save},
    {'S', ctrl | shift, Command::save_as},
    {'E', ctrl, Command::export_mix},
    {'Q', ctrl, Command::quit},
    {'Z', ctrl, Command::undo, true},
    {'Z', ctrl | shift, Command::redo, true},
    {'Y', ctrl, Command::redo, true},
    {GLFW_KEY_SPACE, 0, Command::play},
    {GLFW_KEY_HOME, 0, Command::rewind},
    {GLFW_KEY_LEFT, shift, Command::skip_back, true},
    {GLFW_KEY_RIGHT, shift, Command::skip_on, true},
    {GLFW_KEY_LEFT, ctrl, Command::previous_song},
    {GLFW_KEY_RIGHT, ctrl, Command::next_song},
    {'L', 0, Command::loop},
    {'O', 0, Command::original},
    {'K', 0, Command::karaoke},
    {GLFW_KEY_PAGE_UP, 0, Command::previous_source, true},
    {GLFW_KEY_PAGE_DOWN, 0, Command::next_source, true},
    {GLFW_KEY_LEFT, 0, Command::turn_left, true},
    {GLFW_KEY_RIGHT, 0, Command::turn_right, true},
    {GLFW_KEY_UP, 0, Command::further, true},
    {GLFW_KEY_DOWN, 0, Command::nearer, true},
    {GLFW_KEY_UP, shift, Command::louder, true},
    {GLFW_KEY_DOWN, shift, Command::quieter, true},
    {'M', 0, Command::mute},
    {'M', shift, Command::mute_all},
    {'G', 0, Command::next_cue},
    {'S', 0, Command::solo},
    {'R', 0, Command::home},
    {'P', 0, Command::partials},
    {GLFW_KEY_DELETE, 0, Command::remove},
    {GLFW_KEY_F6, 0, Command::walk_controls},
    {GLFW_KEY_F1, 0, Command::help},
    {GLFW_KEY_ESCAPE, 0, Command::escape},
    {GLFW_KEY_ENTER, 0, Command::accept},
    {GLFW_KEY_KP_ENTER, 0, Command::accept},
});

} // namespace

std::optional<Command> command_for_key(int key, int scancode, int modifiers, bool repeated) {
    // GLFW names keys by their place on a US keyboard. Ctrl+Z must be where the user's Z is.
    if (const char* name = glfwGetKeyName(key, scancode); name != nullptr && name[0] >= 'a' && name[0] <= 'z')
        key = std::toupper(name[0]);
    if (key >= '1' && key <= '9' && !repeated && (modifiers & (shift | GLFW_MOD_ALT)) == 0)
        return static_cast<Command>(
            static_cast<int>((modifiers & ctrl) != 0 ? Command::store_first : Command::recall_first) + key -
            '1');
    if (key >= GLFW_KEY_F2 && key <= GLFW_KEY_F5 && (modifiers & (ctrl | shift | GLFW_MOD_ALT)) == 0)
        return static_cast<Command>(static_cast<int>(Command::listen_view) + key - GLFW_KEY_F2);
    for (const Binding& binding : bindings)
        if (binding.key == key && binding.modifiers == (modifiers & (ctrl | shift | GLFW_MOD_ALT)) &&
            (binding.repeats || !repeated))
            return binding.command;
    return std::nullopt;
}

} // namespace acousma
