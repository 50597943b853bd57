#pragma once

#include "app/engine/midi_input.hpp"
#include "app/engine/remote_control.hpp"
#include "app/scene/midi_knobs.hpp"
#include "app/scene/performing.hpp"

namespace acousma {

/// What moves sources without the pointer: OSC, a MIDI controller, and the glide to a snapshot.
class LiveControl {
public:
    std::optional<KnobTarget> learning; ///< what the next MIDI controller to move will set

    /// Nothing turns it off. Throws `Error`.
    void listen(const std::optional<std::string>& address);

    /// Empty for none.
    void use_midi(const std::string& port);

    /// Nothing while it is off.
    const std::optional<std::string>& address() const noexcept { return address_; }
    const MidiInput* midi() const noexcept { return midi_.get(); }

    void recall(const Scene& scene, std::size_t snapshot, Seconds playhead);
    void stop_gliding() { glide_.reset(); }

    /// The snapshot that was recalled last; 0 for none.
    std::size_t cue() const noexcept { return cue_; }
    void rewind_cues() noexcept { cue_ = 0; }

    /// Whether `apply` may have anything to do.
    bool is_on() const noexcept { return osc_ || midi_ || glide_; }

    /// Applies what has come, and tells whether there was any.
    bool apply(Scene& scene, const OscContext& context);

private:
    std::optional<std::string> address_;
    std::unique_ptr<RemoteControl> osc_;
    std::unique_ptr<MidiInput> midi_;
    std::optional<Glide> glide_;
    std::size_t cue_ = 0;
    std::chrono::steady_clock::time_point recalled_;
};

} // namespace acousma
