#pragma once

// What a scene asks of the renderer.

#include "app/scene/scene.hpp"
#include "spatial/render/renderer.hpp"
#include "spatial/render/source_image.hpp"

namespace acousma {

VoiceSetup voice_setup(const Scene& scene, const Source& source);

/// One for each source. This reads a little of their sound.
///
/// A stereo source is split, so that its middle stays one point. But a stereo file on loudspeakers plays as
/// its two channels, unless they are the same.
std::vector<SourceImage> images_of(const Scene& scene, const Playback& playback);

/// A voice for each source.
VoiceGroup voices_of(const Scene& scene, const Rig& rig, std::span<const SourceImage> images);

OutputChain output_chain_of(const Scene& scene, const Rig& rig);

/// All that changes about a source while it plays.
struct SourceControl {
    VoiceControl voice;
    Degrees width;
};

/// Safe in the device callback.
SourceControl source_control(const Scene& scene, const Source& source, HeardTime time) noexcept;

inline void play_source(VoiceGroup& voices, std::size_t index, const Buffer& input,
                        const SourceControl& control, float fade) noexcept {
    voices.set_width(index, control.width);
    voices.play(index, input, control.voice, fade);
}

/// The time that `rig` is panning when its input has reached `position`.
inline HeardTime panning_time(const Rig& rig, Frames position) noexcept {
    return {rig.panning_time(position).value};
}

/// Whether a renderer and readers made for one scene can play the other: they differ only in controls.
bool same_voices(const Scene& a, const Scene& b);

} // namespace acousma
