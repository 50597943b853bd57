#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/units.hpp"

#include <optional>

namespace acousma {

/// The time in which the octaves of 500 and 1000 Hz fall by 60 dB, from the slope of the backward integral
/// between -5 and -25 dB (T20; Schroeder, 1965). The response must begin with a tenth of a second of noise
/// alone. Nothing if there is no tail, or if it meets the noise within 20 dB.
std::optional<Seconds> reverberation_time(const Buffer& response, double rate, Seconds onset);

} // namespace acousma
