#pragma once

#include "audio/files/output_set.hpp"
#include "audio/files/sound_writer.hpp"

namespace acousma {

/// Finds out now, and not after the work, whether a sound like `format` can be written to `file`, and that
/// this is not `input`. An empty name is passed over. Throws `Error`.
inline void expect_sound(const std::filesystem::path& file, const std::filesystem::path& input,
                         const SoundFormat& format = {.rate = 48000, .channels = 1}) {
    if (file.empty())
        return;
    refuse_to_overwrite(input, file);
    const SoundWriter trial(file, format);
}

} // namespace acousma
