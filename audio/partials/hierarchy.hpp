#pragma once

#include "audio/partials/partials.hpp"

namespace acousma {

void transpose(Partials& partials, double semitones);

/// Makes the sound `factor` times as long, and its vibrato and tremolo with it.
void stretch_plainly(Partials& partials, double factor);

/// The same, but vibrato and tremolo keep their rate (Marchand 2008, chapter 5). Each partial's
/// frequency and amplitude are taken apart into a local polynomial, a sinusoid and a rest, and the
/// sinusoid is stretched as a partial would be. All partials share that sinusoid's phase, so that
/// harmonics stay together; where several voices have vibrato, it is the strongest one's.
void stretch(Partials& partials, double factor);

} // namespace acousma
