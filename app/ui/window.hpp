#pragma once

#include "app/tasks/model_choice.hpp"

#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

namespace acousma {

struct WindowOptions {
    std::vector<std::filesystem::path> files; ///< none for the queue of the last run, or else the demo
    ModelChoice model;                        ///< empty for the one last chosen
    std::optional<std::string> osc;           ///< where to listen from the start
    std::size_t inputs = 0;                   ///< to play as sources from the start
    bool new_window = false;                  ///< even if one is running; a model, OSC or inputs imply this
};

/// Shows the window until it is closed or `should_stop` says so; or hands the files to one that is running,
/// and returns. Throws `Error` if there is no display.
void run_window(const WindowOptions& options, const std::function<bool()>& should_stop);

} // namespace acousma
