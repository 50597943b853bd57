#pragma once

// What a scene asks of the renderer.

#include "app/scene/scene.hpp"
#include "spatial/render/voice.hpp"

namespace acousma {

/// One for each source.
std::vector<VoiceSetup> voice_setups(const Scene& scene);

/// Safe in the device callback.
VoiceControl voice_control(const Scene& scene, const Source& source, HeardTime time) noexcept;

/// The time that `rig` is panning when its input has reached `position`.
inline HeardTime panning_time(const Rig& rig, Frames position) noexcept {
    return {rig.panning_time(position).value};
}

/// Whether a renderer and readers made for one scene can play the other: they differ only in controls.
bool same_voices(const Scene& a, const Scene& b);

} // namespace acousma
