#pragma once

#include "spatial/panning/panners.hpp"

namespace acousma {

/// Whether `make_own_ears_panner` can serve these loudspeakers: there are two or more, all were measured at
/// the listener's ears, and their delays still bring them there within a few milliseconds of each other.
bool suit_own_ears(std::span<const Speaker> speakers);

/// Transaural panning with measured paths (Marchand 2008, 7.7). The path from each loudspeaker is the direct
/// sound that was measured at the listener's ears, after that loudspeaker's corrections. The ears get the
/// differences of level and time that `hrtf` gives on headphones. `make_transaural_panner` chooses this one
/// where it can.
std::unique_ptr<Panner> make_own_ears_panner(std::span<const Speaker> speakers, const Hrtf* hrtf, int rate);

} // namespace acousma
