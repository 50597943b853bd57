#pragma once

// A scene's sound, for other programs. None of these overwrites a source. All throw `Error`.

#include "analysis/informed/informed_mix.hpp"
#include "app/tasks/delivering.hpp"

namespace acousma {

/// Finds out before the work whether such a mix can be written to `file`.
void check_export(const Playback& playback, const std::filesystem::path& file,
                  const RenderSettings& settings);

/// As it is heard, with the scene's tags. By default it has the scene's rate, or the nearest that the format
/// has.
RenderReport export_mix(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                        const RenderSettings& settings = {}, const Progress& progress = {});

/// The same two for an object master (ADM). The loudness in the report is that of a render for 5.1.
void check_object_export(const std::filesystem::path& file, const RenderSettings& settings);
RenderReport export_objects(const Scene& scene, const std::filesystem::path& file,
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
