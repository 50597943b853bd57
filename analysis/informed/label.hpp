#pragma once

#include "audio/partials/partials.hpp"

#include <optional>
#include <span>
#include <string>

namespace acousma {

// Bits as patterns on a partial's frequency (Marchand 2008, 8.2.2). Each is a Hann-shaped rise and then
// a like fall, or the reverse, as small as the threshold of 1.5.4, so the phase comes back after each.

inline constexpr Seconds label_bit{0.025};
inline constexpr std::size_t longest_label = 32; ///< bytes

/// Writes bits on a partial with phases, from `start` on. It must last a bit longer each way.
void modulate(Partial& partial, Seconds start, const std::vector<bool>& bits);

/// Reads `count` bits from the partial of `sound` that runs near `partial`.
std::vector<bool> demodulate(std::span<const float> sound, int rate, const Partial& partial, Seconds start,
                             std::size_t count);

/// Puts text, with its length and a check, on the strongest partial that is long enough, or throws `Error`.
void write_label(Partials& partials, const std::string& text);

std::optional<std::string> read_label(std::span<const float> sound, int rate);

} // namespace acousma
