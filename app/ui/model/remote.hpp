#pragma once

#include "app/engine/midi_input.hpp"
#include "app/engine/remote_control.hpp"
#include "app/scene/performing.hpp"

#include <chrono>

namespace acousma {

/// What moves sources without the pointer: OSC, a MIDI controller, and the glide to a snapshot.
class Remote {
public:
    std::optional<KnobTarget> learning; ///< what the next MIDI controller to move will set

    // Nothing turns these off. They throw `Error`.
    void listen(const std::optional<std::string>& address);
    void use_midi(const std::optional<std::string>& port);

    bool listening() const noexcept { return osc_ != nullptr; }
    const std::optional<std::string>& midi_port() const noexcept { return midi_port_; }

    void recall(const Scene& scene, std::size_t key, Seconds playhead);
    void stop_gliding() { glide_.reset(); }

    void poll(Scene& scene);

    /// A stream of changes is one gesture, and so one step of undo.
    bool in_gesture() const { return Clock::now() - moved_ < std::chrono::milliseconds(500); }

private:
    using Clock = std::chrono::steady_clock;

    std::unique_ptr<RemoteControl> osc_;
    std::unique_ptr<MidiInput> midi_;
    std::optional<std::string> midi_port_;
    std::optional<Glide> glide_;
    Clock::time_point recalled_;
    Clock::time_point moved_;
};

} // namespace acousma
