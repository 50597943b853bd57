#pragma once

#include "audio/core/progress.hpp"
#include "audio/core/units.hpp"

#include <string>

namespace acousma {

/// From now on Ctrl-C and SIGTERM ask work to stop, so that it can clear up after itself.
/// A second one ends the program at once.
void catch_interrupts();
bool interrupted();

/// With control characters, which a name may hold, replaced.
std::string printable(std::string text);

/// One line to standard error.
void tell(const std::string& message);

/// Says so if a file had to be written at a gain below 0 dB.
void tell_gain(Decibels gain);

/// A percentage on standard error if that is a terminal. It also cancels on an interrupt.
Progress terminal_progress(const std::string& label);

} // namespace acousma
