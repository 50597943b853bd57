#pragma once

#include "app/engine/midi_input.hpp"
#include "app/engine/remote_control.hpp"
#include "app/scene/document.hpp"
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

    /// Applies what has come. A stream of changes is one step of undo, and the user's own edits meanwhile are
    /// steps of their own. `gesture` says that the user is in the middle of one.
    void poll(Document& document, bool gesture);

    bool streaming() const { return Clock::now() - moved_ < std::chrono::milliseconds(500); }

private:
    using Clock = std::chrono::steady_clock;

    bool apply_arrivals(Scene& scene);

    std::unique_ptr<RemoteControl> osc_;
    std::unique_ptr<MidiInput> midi_;
    std::optional<std::string> midi_port_;
    std::optional<Glide> glide_;
    Clock::time_point recalled_;
    Clock::time_point moved_;
    bool has_step_ = false; // the present stream has begun a step of undo
};

} // namespace acousma
