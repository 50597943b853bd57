#pragma once

// A scene's sound, for other programs. None of these overwrites a source. All throw `Error`.

#include "analysis/informed/informed_mix.hpp"
#include "app/engine/render_file.hpp"

namespace acousma {

/// As it is heard.
RenderReport export_mix(const Scene& scene, const Playback& playback, const std::filesystem::path& file,
                        const RenderSettings& settings = {}, const Progress& progress = {});

/// Writes each source to a float WAV file in `folder`, with its regions and their fades but none of its mix.
/// All begin at time 0 and have one length and one rate, so they line up in any other program. No existing
/// file is replaced.
void export_stems(const Scene& scene, const std::filesystem::path& folder, const Progress& progress = {});

/// Renders each audible source for two loudspeakers, and writes their sum as an informed mix.
MixReport export_informed_mix(const Scene& scene, const std::filesystem::path& file,
                              const Progress& progress = {});

} // namespace acousma
