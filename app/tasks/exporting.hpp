#pragma once

// A scene's sound, for other programs. None of these overwrites a source. All throw `Error`.

#include "analysis/informed/informed_mix.hpp"
#include "app/engine/offline_render.hpp"

#include "audio/files/sound_writer.hpp"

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

/// As it is heard, at the scene's rate or the nearest that the format has, and with the scene's tags.
RenderReport export_mix(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                        const RenderSettings& settings = {}, const Progress& progress = {});

/// Gives the next scene, or nothing after the last.
using SceneSupply = std::function<std::optional<Scene>()>;

/// Several scenes in turn, with no gap. The rate is that of the first, but at least `least_rate`. The file
/// has the tags that they share. `settings` has no range.
RenderReport export_in_turn(const SceneSupply& next, int least_rate, const Playback& playback,
                            const std::filesystem::path& file, const RenderSettings& settings = {},
                            const Progress& progress = {});

/// Writes each source to a float WAV file in `folder`, with its regions and their fades but none of its mix.
/// All begin at time 0 and have one length and one rate, so they line up in any other program. No existing
/// file is replaced.
void export_stems(const Scene& scene, const std::filesystem::path& folder, const Progress& progress = {});

/// Renders each audible source for two loudspeakers, and writes their sum as an informed mix.
MixReport export_informed_mix(const Scene& scene, const std::filesystem::path& file,
                              const Progress& progress = {});

} // namespace acousma
