#pragma once

#include <string>

#include <sys/types.h>

namespace acousma {

/// The hidden command by which this program runs `keep_route`.
inline constexpr const char* route_command = "route-program";

/// Another program's sound, routed to an input by a child process. The child gives it back as soon as its
/// pipe from this process closes, which a crash does too.
class RoutedProgram {
public:
    /// Waits until the input exists. Throws `Error`.
    explicit RoutedProgram(const std::string& program);
    RoutedProgram(const RoutedProgram&) = delete;
    RoutedProgram& operator=(const RoutedProgram&) = delete;

    /// Waits until the sound has been given back.
    ~RoutedProgram();

    /// The name of the input device.
    const std::string& input() const noexcept { return input_; }

private:
    void end_child() const noexcept;

    pid_t child_ = 0;
    int socket_ = -1;
    std::string input_;
};

/// What the child does. It prints the input's name, or "!" and why there is none, and ends with standard
/// input.
void keep_route(const std::string& program);

} // namespace acousma
