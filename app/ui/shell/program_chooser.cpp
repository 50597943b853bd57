#include "app/ui/shell/desktop_chooser.hpp"

#include <algorithm>
#include <array>
#include <csignal>
#include <sstream>

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace acousma {
namespace {

/// Both programs print a line for each path and end with 0, or end with 1 if the user cancels.
ChooserAnswer answer_of(std::vector<std::string> words, const std::stop_token& stop) {
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0)
        return std::nullopt;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    pid_t child = 0;
    const bool started =
        posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);

    std::string said;
    for (ssize_t count = 1; started && count > 0 && !stop.stop_requested();) {
        std::array<char, 512> chunk{};
        if (pollfd readable{ends[0], POLLIN, 0};
            poll(&readable, 1, 50) > 0 && (count = read(ends[0], chunk.data(), chunk.size())) > 0)
            said.append(chunk.data(), count);
    }
    close(ends[0]);
    if (!started)
        return std::nullopt;
    if (stop.stop_requested())
        kill(child, SIGKILL);
    int status = 0;
    waitpid(child, &status, 0);
    std::vector<std::filesystem::path> paths;
    if (stop.stop_requested() || (WIFEXITED(status) && WEXITSTATUS(status) == 1))
        return paths;
    std::istringstream lines(said);
    for (std::string line; std::getline(lines, line) && !line.empty();)
        paths.emplace_back(line);
    return status == 0 ? ChooserAnswer(paths) : std::nullopt;
}

std::string pattern_list(const FileRequest& request) {
    std::string patterns;
    for (const std::string& pattern : patterns_of(request))
        patterns += (patterns.empty() ? "" : " ") + pattern;
    return patterns;
}

std::vector<std::string> zenity_command(const FileRequest& request, const std::string& start) {
    std::vector<std::string> words{"zenity", "--file-selection", "--title=" + request.title,
                                   "--filename=" + start};
    if (request.purpose == FileRequest::Purpose::folder)
        words.emplace_back("--directory");
    else
        words.insert(words.end(), {"--file-filter=Files that Acousma takes | " + pattern_list(request),
                                   "--file-filter=All files | *"});
    if (request.purpose == FileRequest::Purpose::save)
        words.insert(words.end(), {"--save", "--confirm-overwrite"});
    if (request.chosen_several)
        words.insert(words.end(), {"--multiple", "--separator=\n"});
    return words;
}

std::vector<std::string> kdialog_command(const FileRequest& request, const std::string& start) {
    if (request.purpose == FileRequest::Purpose::folder)
        return {"kdialog", "--title", request.title, "--getexistingdirectory", start};
    std::vector<std::string> words{
        "kdialog",
        "--title",
        request.title,
        request.purpose == FileRequest::Purpose::open ? "--getopenfilename" : "--getsavefilename",
        start,
        "Files that Acousma takes (" + pattern_list(request) + ")"};
    if (request.chosen_several)
        words.insert(words.end(), {"--multiple", "--separate-output"});
    return words;
}

} // namespace

ChooserAnswer ask_dialog_program(const FileRequest& request, const std::filesystem::path& folder,
                                 const std::stop_token& stop) {
    const std::string start =
        (folder / (request.purpose == FileRequest::Purpose::folder ? "" : request.suggested_name)).string();
    std::array commands{zenity_command(request, start), kdialog_command(request, start)};
    if (const char* desktop = std::getenv("XDG_CURRENT_DESKTOP");
        desktop != nullptr && std::string_view(desktop).find("KDE") != std::string_view::npos)
        std::swap(commands[0], commands[1]);
    for (const auto& command : commands)
        if (ChooserAnswer answer = answer_of(command, stop))
            return answer;
    return std::nullopt;
}

} // namespace acousma
