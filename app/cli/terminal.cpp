#include "app/cli/terminal.hpp"

#include "audio/core/error.hpp"
#include "audio/files/output_set.hpp"
#include "audio/files/pending_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <iostream>
#include <memory>
#include <thread>

#include <semaphore.h>
#include <unistd.h>

namespace acousma {
namespace {

std::atomic<int> signal_seen = 0;
std::atomic<bool> takes_its_time = false;
sem_t signal_came; // a semaphore is all that a handler may wake a thread with

void await_signal() {
    while (sem_wait(&signal_came) != 0) {
    }
    if (takes_its_time)
        return;
    abandon_outputs();
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    end_if_interrupted();
}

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
    action.sa_handler = [](int number) {
        signal_seen = number;
        sem_post(&signal_came);
    };
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    sem_init(&signal_came, 0, 0);
    std::thread(await_signal).detach();
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
    if (struct sigaction before{};
        sigaction(SIGHUP, nullptr, &before) == 0 && before.sa_handler != SIG_IGN) // nohup
        sigaction(SIGHUP, &action, nullptr);
    // Past a limit on file size, or writing to a sound server that has died, let the write fail.
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
}

bool interrupted() {
    return signal_seen != 0;
}

void allow_time_to_stop() {
    takes_its_time = true;
}

void end_if_interrupted() {
    if (const int number = signal_seen; number != 0) {
        static_cast<void>(std::signal(number, SIG_DFL));
        kill(getpid(), number);
        _exit(128 + number); // a container's first process is not ended by such a signal
    }
}

void flush_standard_output() {
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0 || !std::cout.flush())
        throw Error("standard output cannot be written: " + system_error_text());
}

std::string printable(std::string text) {
    std::ranges::replace_if(
        text, [](unsigned char c) { return c < ' '; }, '?');
    return text;
}

void tell(const std::string& message) {
    // If this fails, there is nowhere left to say so.
    static_cast<void>(std::fputs(fmt::format("acousma: {}\n", printable(message)).c_str(), stderr));
}

void warn(const std::string& message) {
    static_cast<void>(std::fputs(fmt::format("warning: {}\n", printable(message)).c_str(), stderr));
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
