#pragma once

#include "audio/core/buffer.hpp"
#include "audio/core/units.hpp"

#include <array>
#include <optional>

namespace acousma {

/// What one loudspeaker's response at two ears tells.
struct Arrival {
    static constexpr std::size_t bands = 24; ///< thirds of an octave
    static double band_hz(std::size_t band) { return 100 * std::exp2(static_cast<double>(band) / 3); }

    std::array<Decibels, 2> clarity{}; ///< of each ear: its peak over the noise
    std::array<Decibels, 2> peak{};
    Seconds time;         ///< of the direct sound at the centre of the head, from the response's start
    double sine = 0;      ///< of the azimuth for the mean head; a larger head may pass 1
    double coherence = 0; ///< how well one direction explains the two ears, up to 1
    Decibels level;       ///< of the direct sound, with the head's own part taken out
    std::optional<Seconds> reverberation;
    std::vector<float> spectrum_db; ///< in those of the `bands` that the rate has

    double rate = 0;
    Buffer response; ///< the first 30 ms of both ears, from 2 ms before the direct sound
};

Arrival measure_arrival(const Buffer& response, double rate);

/// The RMS of the noise in a response's first eighth. It is by the median, which an early sound does not
/// fool.
double noise_before(std::span<const float> response);

/// When the first sound comes, which need not be the strongest.
Seconds onset_in(std::span<const float> response, double rate);

/// 1 if the direct sound begins with a push at one microphone, as it does when all is wired the right way
/// round, and -1 for a pull.
int leading_polarity(const Arrival& arrival, std::size_t side);

/// Above 0 if the two loudspeakers push the same way, below if one is reversed.
double polarity_between(const Arrival& a, const Arrival& b);

} // namespace acousma
