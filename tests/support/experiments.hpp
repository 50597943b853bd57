#pragma once

// The papers' experiments on the sinusoidal engine. The tests run them briefly, and tests/bench/sinusoids at
// length.

#include "analysis/noise/noise.hpp"
#include "analysis/sinusoids/tracking.hpp"
#include "audio/partials/synthesis.hpp"

namespace acousma::test {

/// The variance of the frequency error over the Cramer-Rao bound, in dB, for a real sinusoid in 512
/// samples of white noise (Marchand 2008, 3.2.5). With `modulated` it grows and glides too, and the bound is
/// that of 3.167.
double frequency_error_db(Estimator estimator, double snr_db, bool modulated, int trials);

enum class Example { constant, linear, vibrato, vibrato_and_tremolo };

/// Table 4.3: twenty harmonics, known exactly every 64 samples. In dB.
double synthesis_snr(Example example, Orders orders);

/// A 2 kHz tone with a vibrato of 50 Hz at 4 Hz (Lagrange and others, section VII-A).
Buffer vibrato_tone(Seconds length);

/// The error in dB of the noise level found under a sinusoid that is `ratio_db` above it in its bin (6.2.4).
double noise_error_db(NoiseMethod method, double ratio_db, std::size_t frames);

struct AttackModel {
    double snr_db;      ///< from the onset on
    double pre_echo_db; ///< what comes before the onset, against what comes after
};

/// 46 ms from an onset, as `terms` damped sinusoids or as partials of as many numbers.
AttackModel damped_attack(const Buffer& sound, std::size_t onset, std::size_t terms);
AttackModel partials_attack(const Buffer& sound, std::size_t onset, std::size_t terms);

/// The rate of a sound's vibrato, from the spectrum of its pitch. It uses none of the product.
double vibrato_rate(std::span<const float> sound, double fundamental_hz);

} // namespace acousma::test
