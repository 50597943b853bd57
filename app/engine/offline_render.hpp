#pragma once

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"
#include "audio/files/sound_writer.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

struct RenderSettings {
    std::optional<SampleFormat> samples{};
    Seconds from{}; ///< these two are in scene time
    std::optional<Seconds> to{};
};

struct RenderReport {
    int rate = 0;
    std::size_t channels = 0;
    Seconds duration;
    Decibels limiting; ///< the most that the limiter took off; 0 if it never acted
};

/// Renders a scene at the rate of its first source, or the nearest that the format has, aligned with its
/// sources to the sample. The file is as long as the longest, plus any time of flight, loudspeaker delay and
/// decay of the room. Throws `Error`.
RenderReport render_file(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                         const RenderSettings& settings = {}, const Progress& progress = {});

/// The same into the cache, for a playback of one or two channels.
SharedClip rendered_clip(const Scene& scene, const Playback& playback, int rate,
                         const Progress& progress = {});

} // namespace acousma
