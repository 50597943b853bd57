#pragma once

#include "analysis/calibration/microphone_correction.hpp"

#include <filesystem>

namespace acousma {

inline constexpr std::size_t most_microphone_points = 100'000;
inline constexpr double highest_microphone_hz = 1e6;
inline constexpr Decibels largest_microphone_level{200};

/// Reads a microphone's response as REW takes it: lines of a frequency, a level in dB and perhaps a phase,
/// which is not used. Spaces, tabs, commas or semicolons part them, and a line that does not begin with a
/// number is a comment. Throws `Error`.
MicrophoneCorrection load_microphone_correction(const std::filesystem::path& file);

} // namespace acousma
