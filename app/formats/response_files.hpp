#pragma once

#include "analysis/calibration/room.hpp"

#include <filesystem>

namespace acousma {

/// Writes the impulse response of each loudspeaker without a fault, as measured, to `output-NN.wav` in
/// `folder`: a channel for each microphone. All share one clock and one gain, so they keep their differences
/// of arrival and level. With a loopback they begin when the sound was sent, and otherwise 10 ms before the
/// first arrives. They appear together or not at all. Returns how many there are. Throws `Error`.
std::size_t export_responses(const Room& room, const std::filesystem::path& folder);

} // namespace acousma
