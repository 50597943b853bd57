#pragma once

// Rendering faster than real time, with the same voices and output chain as the player.

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

/// Frames of what is heard.
struct Extent {
    Frames first;
    Frames end;
};

/// All of a scene: until its last source ends, and then any time of flight, loudspeaker delay and decay of
/// the room.
Extent extent_of(const Scene& scene, const Playback& playback, int rate);

/// Takes a batch, with the first of its frames to keep and their count.
using RenderSink = std::function<void(const Buffer&, Frames, Frames)>;

/// The result is aligned with the sources to the sample. Returns the most that the limiter took off.
Decibels render_offline(const Scene& scene, const Playback& playback, int rate, Extent extent,
                        const RenderSink& take, const Progress& progress = {});

/// All of a scene, into the cache.
SharedClip rendered_clip(const Scene& scene, const Playback& playback, int rate,
                         const Progress& progress = {});

} // namespace acousma
