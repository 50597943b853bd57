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
/// its two channels, unless they are the same. One that is multichannel, or is not panned, has no points.
std::vector<SourceImage> images_of(const Scene& scene, const Playback& playback);

OutputChain output_chain_of(const Scene& scene, const Rig& rig);

/// All that changes about a source while it plays.
struct SourceControl {
    VoiceControl voice;
    Degrees width;
    std::array<float, most_sends> sends{}; ///< a gain for each list of `speakers_fed_by`
};

/// Safe in the device callback.
SourceControl source_control(const Scene& scene, const Source& source, const Rig& rig,
                             HeardTime time) noexcept;

/// The time that `rig` is panning when its input has reached `position`.
inline HeardTime panning_time(const Rig& rig, Frames position) noexcept {
    return {rig.panning_time(position).value};
}

/// Whether a renderer and readers made for one scene can play the other: they differ only in controls.
bool same_voices(const Scene& a, const Scene& b);

} // namespace acousma
