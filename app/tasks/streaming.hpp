#pragma once

#include "analysis/songs/song_model.hpp"
#include "analysis/songs/song_part.hpp"
#include "audio/core/progress.hpp"

#include <optional>

namespace acousma {

/// Writes the parts of `input`, which may be "-" for standard input, to standard output as they are found: a
/// pair of channels each for lead, bass, percussion and rest. With `two_stems`, there is a pair for that part
/// and one for all the others. Throws `Error`.
void stream_parts(const std::filesystem::path& input, const SongModel& model,
                  std::optional<SongPart> two_stems, const Progress& progress);

} // namespace acousma
