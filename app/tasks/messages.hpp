#pragma once

#include <chrono>
#include <deque>
#include <exception>
#include <string>

namespace acousma {

/// What the user has to be told.
struct Messages {
    std::deque<std::string> errors; ///< each waits in a dialog
    std::string notice;             ///< shown for a while in the status bar
    std::chrono::steady_clock::time_point noticed;

    void fail(const std::string& message) { errors.push_back(message); }

    /// Runs something quick that may throw, and reports that as a failure. Tells whether it went well.
    template <class Action>
    bool attempt(const Action& action) {
        try {
            action();
            return true;
        } catch (const std::exception& error) {
            fail(error.what());
            return false;
        }
    }

    void note(const std::string& message) {
        notice = message;
        noticed = std::chrono::steady_clock::now();
    }
};

} // namespace acousma
