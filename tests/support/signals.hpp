#pragma once

// Signals whose properties are known, and plain ways to measure them that use none of the product.

#include "audio/core/clip.hpp"

#include <complex>

namespace acousma::test {

inline constexpr int rate = 44100;

Buffer noise(std::size_t channels, std::size_t frames, unsigned seed = 1, float deviation = 0.1F);
Buffer tone(double hz, std::size_t frames, int sample_rate = rate, float level = 0.5F);

/// One sample of 0.25 in silence.
Buffer impulse(std::size_t frames, std::size_t at);

/// A line of harmonic notes with rests. Different seeds play in different registers and rhythms.
Buffer melody(unsigned seed, Seconds length, int sample_rate = rate);

/// By the tangent law, between loudspeakers at +-30 degrees.
Buffer panned(const Buffer& mono, Degrees azimuth);

Buffer convolved(const Buffer& mono, const Buffer& responses);
Buffer sum(const std::vector<Buffer>& signals);

/// The Fourier transform at one frequency.
std::complex<double> spectrum_at(std::span<const float> signal, double hz, int sample_rate = rate);

/// The amplitude of a steady tone, through a Hann window.
double tone_level(std::span<const float> signal, double hz, int sample_rate = rate);

/// The frequency of the strongest tone between two limits.
double strongest_hz(std::span<const float> signal, double lowest, double highest, int sample_rate = rate);

double power_db(std::span<const float> signal);

/// The level of `truth` over that of the difference.
double snr_db(std::span<const float> truth, std::span<const float> estimate);

/// The largest step from one sample to the next: a click shows in it.
double largest_step(std::span<const float> signal);

} // namespace acousma::test
