#pragma once

#include <filesystem>
#include <string_view>

namespace acousma {

/// Adds a chunk to the end of a RIFF or RF64 file that a `SoundWriter` has closed, given its `scratch()`.
/// Throws `Error`.
void append_wave_chunk(const std::filesystem::path& scratch, std::string_view id, std::string_view content);

/// Gives an RF64 file the name that ITU-R BS.2088 has for the same format. That leaves a RIFF file as it is.
void mark_as_bw64(const std::filesystem::path& scratch);

} // namespace acousma
