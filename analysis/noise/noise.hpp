#pragma once

// The noise in a steady sound (Marchand 2008, chapter 6).

#include "audio/core/buffer.hpp"

namespace acousma {

enum class NoiseMethod {
    welch,      ///< the mean power: sinusoids count as noise
    moments,    ///< a bin's magnitudes are Rice-distributed round a sinusoid's, so the two can be parted
                ///< (6.2.3.2)
    likelihood, ///< the same by maximum likelihood (6.2.3.1)
};

/// The power of the noise alone, from the magnitudes that one bin has in many frames.
double noise_power(std::span<const float> magnitudes, NoiseMethod method);

/// The noise spectrum of a signal. For each bin of a transform of `window` samples, it gives the variance of
/// a white noise that would have the same power there.
std::vector<double> noise_spectrum(std::span<const float> signal, std::size_t window, NoiseMethod method);

/// A Gaussian noise with such a spectrum, made frame by frame in the spectral domain (6.3.2).
Buffer synthesise_noise(std::span<const double> spectrum, std::size_t frames);

} // namespace acousma
