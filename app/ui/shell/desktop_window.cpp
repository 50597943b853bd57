#include "app/ui/shell/desktop_window.hpp"

#include "app/ui/shell/control_map.hpp"
#include "app/ui/shell/fonts.hpp"
#include "app/ui/shell/theme.hpp"
#include "audio/core/error.hpp"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>

#include <algorithm>
#include <utility>

namespace acousma {
namespace {

/// The desktop's scale, unless ACOUSMA_SCALE overrides it.
ScreenScale scale_of(GLFWwindow* window) {
    float scale = 1;
    glfwGetWindowContentScale(window, &scale, nullptr);
    if (const char* chosen = std::getenv("ACOUSMA_SCALE"))
        scale = std::strtof(chosen, nullptr);
    int pixels = 0;
    int units = 0;
    glfwGetFramebufferSize(window, &pixels, nullptr);
    glfwGetWindowSize(window, &units, nullptr);
    return ScreenScale::of(scale, pixels, units);
}

bool is_on_wayland() {
#ifdef GLFW_PLATFORM_WAYLAND // from GLFW 3.4; before that, a build is for one platform
    return glfwGetPlatform() == GLFW_PLATFORM_WAYLAND;
#else
    return std::string_view(glfwGetVersionString()).find("Wayland") != std::string_view::npos;
#endif
}

DesktopWindow& owner_of(GLFWwindow* window) {
    return *static_cast<DesktopWindow*>(glfwGetWindowUserPointer(window));
}

} // namespace

// GLFW 3.3 crashes in making a cursor on a Wayland desktop that has no pointer, and Dear ImGui makes several
// as it starts. The linker sends those calls here. Without cursors of its own, the window keeps the desktop's
// arrow. NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the linker's names
extern "C" GLFWcursor* __real_glfwCreateStandardCursor(int shape);
extern "C" GLFWcursor* __wrap_glfwCreateStandardCursor(int shape) {
    return GLFW_VERSION_MINOR < 4 && is_on_wayland() ? nullptr : __real_glfwCreateStandardCursor(shape);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

DesktopWindow::DesktopWindow() {
    if (glfwInit() == GLFW_FALSE)
        throw Error(
            "there is no display to open a window on; see \"acousma --help\" for what works without one");
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "acousma");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "acousma"); // without which the class is ignored
#ifdef GLFW_WAYLAND_APP_ID                                   // from GLFW 3.4
    glfwWindowHintString(GLFW_WAYLAND_APP_ID, "acousma");
#endif
    window_ = glfwCreateWindow(1280, 720, "Acousma", nullptr, nullptr);
    if (window_ == nullptr) {
        glfwTerminate();
        throw Error("the window cannot be opened: it needs OpenGL 3");
    }
    const auto scaled = [scale = scale_of(window_).layout](float length) {
        return static_cast<int>(length * scale);
    };
    const GLFWvidmode* screen =
        glfwGetPrimaryMonitor() != nullptr ? glfwGetVideoMode(glfwGetPrimaryMonitor()) : nullptr;
    if (screen != nullptr)
        glfwSetWindowSize(window_, std::min(scaled(1400), screen->width),
                          std::min(scaled(860), screen->height));
    glfwSetWindowSizeLimits(window_, scaled(900), scaled(520), GLFW_DONT_CARE, GLFW_DONT_CARE);
    glfwShowWindow(window_);
    glfwMakeContextCurrent(window_);
    if (const auto* renderer = reinterpret_cast<const char*>(glGetString(GL_RENDERER)))
        has_graphics_card_ = !std::string_view(renderer).starts_with("llvmpipe");
    // On Wayland, waiting for the screen lasts as long as the window is hidden, and OSC and MIDI would wait
    // too. Nothing tears there.
    glfwSwapInterval(is_on_wayland() ? 0 : 1);
    listen();

    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui_ImplGlfw_InitForOpenGL(window_, true); // it passes events on to the callbacks that are set
    listen_to_keys();
    ImGui_ImplOpenGL3_Init("#version 130");
}

DesktopWindow::~DesktopWindow() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
    glfwTerminate();
}

DesktopWindow::Events& DesktopWindow::events_of(GLFWwindow* window) {
    Events& events = owner_of(window).events_;
    events.touched = true;
    return events;
}

void DesktopWindow::listen() {
    glfwSetWindowUserPointer(window_, this);
    glfwSetDropCallback(window_, [](GLFWwindow* window, int count, const char** paths) {
        events_of(window).dropped.assign(paths, paths + count);
    });
    glfwSetWindowCloseCallback(window_, [](GLFWwindow* window) { events_of(window).close_requested = true; });
    glfwSetCursorPosCallback(window_, [](GLFWwindow* window, double, double) { events_of(window); });
    glfwSetScrollCallback(window_, [](GLFWwindow* window, double, double) { events_of(window); });
    glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int, int, int) { events_of(window); });
    glfwSetWindowRefreshCallback(window_, [](GLFWwindow* window) { events_of(window); });
    glfwSetWindowFocusCallback(window_, [](GLFWwindow* window, int) { events_of(window); });
}

/// In place of Dear ImGui's own callbacks, which `pass_keys_on` calls instead.
void DesktopWindow::listen_to_keys() {
    glfwSetKeyCallback(window_, [](GLFWwindow* window, int key, int scancode, int action, int modifiers) {
        owner_of(window).keys_.push({key, scancode, action, modifiers});
        owner_of(window).pass_keys_on();
    });
    glfwSetCharCallback(window_, [](GLFWwindow* window, unsigned codepoint) {
        owner_of(window).keys_.push({.codepoint = codepoint});
        owner_of(window).pass_keys_on();
    });
}

void DesktopWindow::pass_keys_on() {
    while (const auto event = keys_.pop()) {
        const auto [key, scancode, action, modifiers, codepoint] = *event;
        events_.touched = true;
        if (codepoint != 0) {
            ImGui_ImplGlfw_CharCallback(window_, codepoint);
            continue;
        }
        ImGui_ImplGlfw_KeyCallback(window_, key, scancode, action, modifiers);
        if (const auto command = command_for_key(key, scancode, modifiers, action == GLFW_REPEAT);
            command && action != GLFW_RELEASE)
            events_.commands.push_back(*command);
    }
}

DesktopWindow::Events DesktopWindow::wait(double seconds) {
    pass_keys_on();
    glfwWaitEventsTimeout(seconds);
    events_.touched |= keys_.awaits_frames();
    return std::exchange(events_, {});
}

void DesktopWindow::wake() {
    glfwPostEmptyEvent();
}

void DesktopWindow::raise() {
    if (glfwGetWindowAttrib(window_, GLFW_ICONIFIED) != 0)
        glfwRestoreWindow(window_);
    glfwFocusWindow(window_);
    glfwRequestWindowAttention(window_);
}

void DesktopWindow::begin_frame() {
    ImGui_ImplOpenGL3_NewFrame();
    if (const ScreenScale scale = scale_of(window_); update_fonts(scale))
        apply_theme(scale.layout);
    ImGui_ImplGlfw_NewFrame();
    ImGui::NewFrame();
}

void DesktopWindow::end_frame() {
    ImGui::Render();
    glClear(GL_COLOR_BUFFER_BIT);
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    glfwSwapBuffers(window_);
    keys_.count_frame();
    write_control_map();
}

void DesktopWindow::set_title(const std::string& title) {
    if (std::exchange(title_, title) != title)
        glfwSetWindowTitle(window_, title.c_str());
}

} // namespace acousma
