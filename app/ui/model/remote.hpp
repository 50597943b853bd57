#pragma once

#include "app/engine/live_control.hpp"
#include "app/scene/document.hpp"

namespace acousma {

/// `LiveControl` of a document.
class Remote : public LiveControl {
public:
    /// Applies what has come. A stream of changes is one step of undo, and the user's own edits meanwhile are
    /// steps of their own. `gesture` says that the user is in the middle of one.
    void poll(Document& document, const OscContext& context, bool gesture);

    bool streaming() const { return Clock::now() - moved_ < std::chrono::milliseconds(500); }

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point moved_;
    std::size_t polled_cue_ = 0;
    bool has_step_ = false; // the present stream has begun a step of undo
};

} // namespace acousma
