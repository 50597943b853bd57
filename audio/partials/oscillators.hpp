#pragma once

// Banks of sinusoids of steady frequency (Marchand 2008, section 3.3.2).

#include <span>

namespace acousma {

struct Tone {
    double turns_per_frame; ///< frequency over rate
    double amplitude;
    double phase;              ///< of a cosine, at the first frame
    double amplitude_step = 0; ///< from frame to frame; the parabolas take the mean amplitude instead
};

/// The digital resonator, s[n+1] = 2 cos(w) s[n] - s[n-1], several partials to a vector.
void add_by_resonators(std::span<const Tone> tones, std::span<float> out);

/// PASS (polynomial additive sound synthesis): every half period is a parabola, so the whole sum is one
/// parabola whose coefficients change when any partial crosses zero. Its cost grows with frequency, and not
/// with the sample rate. Its distortion is 28 dB down.
void add_by_parabolas(std::span<const Tone> tones, std::span<float> out);

/// Parabolas for the low partials, where they are cheaper, and resonators for the rest.
void add_by_hybrid(std::span<const Tone> tones, std::span<float> out);

} // namespace acousma
