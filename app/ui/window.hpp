#pragma once

#include "app/tasks/model_choice.hpp"

#include <filesystem>
#include <functional>

namespace acousma {

/// Shows the window until it is closed or `should_stop` says so. An empty `file` opens the demo, and an empty
/// `model` is the one last chosen. Throws `Error` if there is no display.
void run_window(const std::filesystem::path& file, const ModelChoice& model,
                const std::function<bool()>& should_stop);

} // namespace acousma
