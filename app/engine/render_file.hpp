#pragma once

#include "analysis/informed/informed_mix.hpp"
#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"
#include "audio/files/sound_writer.hpp"
#include "spatial/render/rig.hpp"

namespace acousma {

struct RenderReport {
    int rate = 0;
    std::size_t channels = 0;
    Seconds duration;
    Decibels limiting; ///< the most that the limiter took off; 0 if it never acted
};

/// Renders a whole scene at the rate of its first source, aligned with its sources to the sample.
/// The file is as long as the longest, plus any time of flight and loudspeaker delay. Throws `Error`.
RenderReport render_file(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                         std::optional<SampleFormat> samples = {}, const Progress& progress = {});

/// Renders each audible source for two loudspeakers, and writes their sum as an informed mix.
MixReport render_informed_mix(const Scene& scene, const std::filesystem::path& file,
                              const Progress& progress = {});

} // namespace acousma
