#include "app/tasks/routed_program.hpp"

#include "audio/core/error.hpp"
#include "audio/devices/program_route.hpp"
#include "audio/files/pending_file.hpp"

#include <array>
#include <csignal>
#include <iostream>

#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace acousma {

RoutedProgram::RoutedProgram(const std::string& program) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        throw Error("no program can be routed: " + system_error_text());
    socket_ = ends[0];
    std::array<std::string, 4> words{"route", route_command, "--", program};
    const std::array arguments{words[0].data(), words[1].data(), words[2].data(), words[3].data(),
                               static_cast<char*>(nullptr)};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    if (posix_spawn(&child_, "/proc/self/exe", &actions, nullptr, arguments.data(), environ) != 0)
        child_ = 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    for (char letter = 0; read(socket_, &letter, 1) == 1 && letter != '\n';)
        input_ += letter;
    if (input_.empty() || input_.starts_with('!')) {
        end_child();
        throw Error(input_.empty() ? "the sound of " + program + " could not be taken" : input_.substr(1));
    }
}

RoutedProgram::~RoutedProgram() {
    end_child();
}

void RoutedProgram::end_child() const noexcept {
    close(socket_);
    if (child_ != 0)
        waitpid(child_, nullptr, 0);
}

void keep_route(const std::string& program) {
    // Whatever ends the window must not end this first: a signal to its group, or to all of its name.
    setsid();
    prctl(PR_SET_NAME, "sound-route");
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE})
        static_cast<void>(std::signal(number, SIG_IGN));
    try {
        ProgramRoute route(program);
        route.follow();
        std::cout << route.monitor() << '\n' << std::flush;
        for (pollfd parent{STDIN_FILENO, POLLIN, 0}; poll(&parent, 1, 300) <= 0;)
            route.follow();
    } catch (const Error& error) {
        std::cout << '!' << error.what() << '\n' << std::flush;
    }
}

} // namespace acousma
