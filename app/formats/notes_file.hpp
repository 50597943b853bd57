#pragma once

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// Writes the onsets and the pitch of each source as CSV, in scene time and at the recorded pitch. Returns
/// how many onsets.
std::size_t export_pitch_lines(const Scene& scene, const std::filesystem::path& file,
                               const Progress& progress = {});

} // namespace acousma
