#pragma once

#include "audio/core/progress.hpp"
#include "audio/core/units.hpp"

#include <string>

namespace acousma {

/// From now on Ctrl-C, SIGTERM and SIGHUP let no more output take its place, and ask work to stop. If it has
/// not within half a second, the program ends by that signal anyway. A second signal ends it at once.
void catch_interrupts();
bool interrupted();

/// For the window, which has unsaved work to keep: after a signal it may go on writing, and take its time.
void allow_time_to_stop();

/// Ends the program by the signal, if there has been one, so that a shell's loop stops too.
void end_if_interrupted();

/// Throws `Error` if anything that was printed could not be written.
void flush_standard_output();

/// With control characters, which a name may hold, replaced.
std::string printable(std::string text);

/// One line to standard error.
void tell(const std::string& message);

/// The same for something that went wrong while the command still did its job. It begins with "warning:".
void warn(const std::string& message);

/// Says so if a file had to be written at a gain below 0 dB.
void tell_gain(Decibels gain);

/// A percentage on standard error if that is a terminal. It also cancels on an interrupt.
Progress terminal_progress(const std::string& label);

} // namespace acousma
