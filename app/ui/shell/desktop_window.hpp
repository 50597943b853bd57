#pragma once

#include "app/ui/shell/key_queue.hpp"
#include "app/ui/shell/keys.hpp"

#include <filesystem>
#include <memory>
#include <vector>

struct GLFWwindow;

namespace acousma {

/// A GLFW window with Dear ImGui running in it. There is one at a time.
class DesktopWindow {
public:
    struct Events {
        std::vector<Command> commands;
        std::vector<std::filesystem::path> dropped;
        bool close_requested = false;
        bool touched = false; ///< anything at all happened, so the picture may be out of date
    };

    /// Throws `Error` if there is no display.
    DesktopWindow();
    DesktopWindow(const DesktopWindow&) = delete;
    DesktopWindow& operator=(const DesktopWindow&) = delete;
    ~DesktopWindow();

    /// Sleeps until something happens, for at most `seconds`.
    Events wait(double seconds);

    /// Ends a `wait`. For any thread, while a window exists.
    static void wake();

    /// Brings it to the front, or asks for attention where the desktop forbids that.
    void raise();

    /// False if the processor draws it, as in most virtual machines.
    bool has_graphics_card() const noexcept { return has_graphics_card_; }

    void begin_frame();
    void end_frame();
    void set_title(const std::string& title);

private:
    static Events& events_of(GLFWwindow* window);
    void listen();
    void listen_to_keys();
    void pass_keys_on();

    GLFWwindow* window_ = nullptr;
    bool has_graphics_card_ = true;
    Events events_;
    KeyQueue keys_;
    std::string title_;
};

} // namespace acousma
