#pragma once

#include "audio/core/progress.hpp"

#include <string>

namespace acousma {

/// From now on Ctrl-C and SIGTERM ask work to stop, so that it can clear up after itself.
/// A second one ends the program at once.
void catch_interrupts();
bool interrupted();

/// One line to standard error. Control characters, which a file's name may hold, are replaced.
void tell(std::string message);

/// A percentage on standard error if that is a terminal. It also cancels on an interrupt.
Progress terminal_progress(const std::string& label);

} // namespace acousma
