#pragma once

#include "app/tasks/model_choice.hpp"

#include <filesystem>
#include <functional>
#include <optional>

namespace acousma {

struct WindowOptions {
    std::filesystem::path file;     ///< empty for the demo
    ModelChoice model;              ///< empty for the one last chosen
    std::optional<std::string> osc; ///< where to listen from the start
};

/// Shows the window until it is closed or `should_stop` says so. Throws `Error` if there is no display.
void run_window(const WindowOptions& options, const std::function<bool()>& should_stop);

} // namespace acousma
