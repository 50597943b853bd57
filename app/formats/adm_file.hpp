#pragma once

// An object master: the Audio Definition Model (ITU-R BS.2076) in a BW64 file (BS.2088).

#include "app/scene/sound_object.hpp"
#include "app/scene/tags.hpp"
#include "audio/core/progress.hpp"
#include "audio/files/sound_writer.hpp"

namespace acousma {

/// Throws `Error` unless such a file can have this name and these samples.
void check_adm_file(const std::filesystem::path& file, std::optional<SampleFormat> samples);

/// There is at least one track, and all have one rate and one length. The samples have 24 bits by default.
void write_adm_file(const std::filesystem::path& file, std::span<const SoundObject> objects,
                    std::optional<SampleFormat> samples, const Tags& tags, const Progress& progress = {});

} // namespace acousma
