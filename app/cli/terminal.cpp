#include "app/cli/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <memory>

#include <unistd.h>

namespace acousma {
namespace {

std::atomic<bool> interrupt_seen = false;

/// Clears its line when the last `Progress` that shows it has gone.
class ProgressLine {
public:
    explicit ProgressLine(std::string label) : label_(std::move(label)) {}
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() {
        if (shown_ >= 0)
            static_cast<void>(std::fputs("\r\033[K", stderr));
    }

    void show(double fraction) {
        const auto percent = static_cast<int>(100 * fraction);
        if (on_terminal_ && percent > shown_) {
            shown_ = percent;
            fmt::print(stderr, "\r{} {}%", label_, percent);
        }
    }

private:
    std::string label_;
    bool on_terminal_ = isatty(STDERR_FILENO) != 0;
    std::atomic<int> shown_ = -1;
};

} // namespace

void catch_interrupts() {
    struct sigaction action {};
    action.sa_handler = [](int) { interrupt_seen = true; };
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
    // Past a limit on file size, or writing to a sound server that has died, let the write fail.
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
}

bool interrupted() {
    return interrupt_seen;
}

std::string printable(std::string text) {
    std::ranges::replace_if(
        text, [](unsigned char c) { return c < ' '; }, '?');
    return text;
}

void tell(const std::string& message) {
    fmt::print(stderr, "acousma: {}\n", printable(message));
}

void tell_gain(Decibels gain) {
    if (gain < Decibels{0})
        tell(fmt::format("it would have clipped, so all of it has a gain of {:.2f} dB", gain.value));
}

Progress terminal_progress(const std::string& label) {
    return Progress([line = std::make_shared<ProgressLine>(label)](double fraction) {
        line->show(fraction);
        return !interrupted();
    });
}

} // namespace acousma
