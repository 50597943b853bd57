#pragma once

// The knobs of a MIDI controller, and what they set.

#include "app/scene/scene.hpp"

namespace acousma {

/// What a knob can set: "azimuth", "elevation", "distance", or the key of a control or a fader.
struct KnobTarget {
    SourceId source;
    std::string key;
    std::vector<int> heard{}; ///< what the knob that is being learnt has sent so far
};

void unbind_knob(Scene& scene, const KnobTarget& target);
void set_knob_encoding(Scene& scene, const KnobTarget& target, MidiKnob::Encoding encoding);

/// Takes one MIDI message, and tells whether it changed the scene. If `learning` is set, a controller is
/// bound to that alone, and it is cleared. An endless encoder is told from a knob by its first few messages,
/// which move nothing.
bool take_midi(Scene& scene, std::span<const unsigned char> message, std::optional<KnobTarget>& learning,
               Seconds playhead = {});

} // namespace acousma
