#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/units.hpp"

#include <array>
#include <optional>

namespace acousma {

/// The direct sound of one loudspeaker, as measured from its impulse response at two ears.
struct Arrival {
    static constexpr std::size_t bands = 24; ///< thirds of an octave
    static double band_hz(std::size_t band) { return 100 * std::exp2(static_cast<double>(band) / 3); }

    std::array<Decibels, 2> clarity{}; ///< each ear's ratio of peak to noise
    std::array<Decibels, 2> peak{};
    Seconds time;         ///< of the direct sound at the centre of the head, from the response's start
    double sine = 0;      ///< of the azimuth for the mean head; a larger head may pass 1
    double coherence = 0; ///< how well one direction explains the two ears, up to 1
    Decibels level;       ///< of the direct sound, with the head's own part taken out
    std::optional<Seconds> reverberation;
    std::vector<float> spectrum_db; ///< for each of the `bands` that the sample rate covers

    double rate = 0;
    Buffer response; ///< the first 30 ms of both ears, from 2 ms before the direct sound
};

Arrival measure_arrival(const Buffer& response, double rate);

/// The RMS of the noise in the first eighth of a response. It is estimated from the median, so an early sound
/// does not raise it.
double noise_before(std::span<const float> response);

/// When the first sound comes, which need not be the strongest.
Seconds onset_in(std::span<const float> response, double rate);

/// 1 if the direct sound at one microphone begins with positive pressure, as it does when everything is wired
/// correctly, and -1 if it begins with negative pressure.
int leading_polarity(const Arrival& arrival, std::size_t side);

/// Positive if the two loudspeakers have the same polarity, and negative if one is reversed.
double polarity_between(const Arrival& a, const Arrival& b);

} // namespace acousma
