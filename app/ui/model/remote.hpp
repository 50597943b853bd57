#pragma once

#include "app/engine/remote_control.hpp"

#include <chrono>

namespace acousma {

/// Control by OSC, which the user turns on and off.
class Remote {
public:
    /// Throws `Error`.
    void listen(const std::optional<std::string>& address) {
        control_.reset();
        if (address)
            control_ = std::make_unique<RemoteControl>(*address);
    }

    bool listening() const noexcept { return control_ != nullptr; }

    void poll(Scene& scene) {
        if (control_ && control_->poll(scene))
            moved_ = std::chrono::steady_clock::now();
    }

    /// A stream of messages is one gesture, and so one step of undo.
    bool in_gesture() const {
        return std::chrono::steady_clock::now() - moved_ < std::chrono::milliseconds(500);
    }

private:
    std::unique_ptr<RemoteControl> control_;
    std::chrono::steady_clock::time_point moved_;
};

} // namespace acousma
