#pragma once

#include "audio/partials/partials.hpp"

#include <optional>
#include <span>
#include <string>

namespace acousma {

// A watermark in the frequency of a partial (Marchand 2008, 8.2.2). Each bit is a Hann-shaped rise followed
// by an equal fall, or the reverse, so the phase is unchanged after it. The depth is the threshold of
// audibility of 1.5.4.

inline constexpr Seconds label_bit{0.025};
inline constexpr std::size_t longest_label = 32; ///< bytes

/// Writes bits from `start` on. The partial must have phases, and extend by one `label_bit` before and after
/// them.
void modulate(Partial& partial, Seconds start, const std::vector<bool>& bits);

/// Reads `count` bits from the partial of `sound` that runs near `partial`.
std::vector<bool> demodulate(std::span<const float> sound, int rate, const Partial& partial, Seconds start,
                             std::size_t count);

/// Puts text, with its length and a check, on the strongest partial that is long enough, or throws `Error`.
void write_label(Partials& partials, const std::string& text);

std::optional<std::string> read_label(std::span<const float> sound, int rate);

} // namespace acousma
