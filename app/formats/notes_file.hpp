#pragma once

#include "app/scene/scene.hpp"
#include "audio/core/progress.hpp"

namespace acousma {

/// Writes the onsets and the pitch of each source as CSV, as they were recorded. Returns how many onsets.
std::size_t export_notes(std::span<const Source> sources, const std::filesystem::path& file,
                         const Progress& progress = {});

} // namespace acousma
