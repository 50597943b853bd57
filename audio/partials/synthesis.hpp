#pragma once

#include "audio/core/buffer.hpp"
#include "audio/partials/segment.hpp"

namespace acousma {

enum class Oscillator {
    direct, ///< a vectorised cosine of each segment's own polynomials: exact
    // The rest hold each partial's frequency for 128 frames at a time; see oscillators.hpp and
    // inverse_fft.hpp.
    resonator,
    pass,
    hybrid,
    ifft,
};

struct SynthesisOptions {
    Orders orders{};
    Oscillator oscillator = Oscillator::direct;
};

/// `count` frames of the sound from frame `start`, in mono. Every partial must have phases. What would
/// be above half the rate is left out.
Buffer synthesise(const Partials& partials, int rate, Frames start, std::size_t count,
                  const SynthesisOptions& options = {});

/// Makes another tool's partials ready to play: gives them phases if they have none, and a fade of a few
/// milliseconds at any end that is not silent.
void prepare_to_play(Partials& partials);

} // namespace acousma
