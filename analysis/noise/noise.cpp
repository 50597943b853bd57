#include "analysis/noise/noise.hpp"

#include "audio/core/samples.hpp"
#include "audio/spectrum/stft.hpp"

#include <numeric>
#include <random>

namespace acousma {
namespace {

/// exp(-x) I_n(x), for n of 0 or 1. Unscaled it would overflow.
double scaled_bessel(int n, double x) {
    if (x < 30)
        return std::cyl_bessel_i(n, x) * std::exp(-x);
    const double m = 4.0 * n * n;
    return (1 - (m - 1) / (8 * x) * (1 - (m - 9) / (16 * x) * (1 - (m - 25) / (24 * x)))) /
           std::sqrt(2 * pi * x);
}

/// The ratio of sinusoid to noise, from -20 to 70 dB, at which `too_low` turns false.
template <class Test>
double find_ratio(const Test& too_low) {
    double low = std::log(1e-2);
    double high = std::log(1e7);
    for (int round = 0; round < 18; ++round)
        (too_low(std::exp((low + high) / 2)) ? low : high) = (low + high) / 2;
    return std::exp(low) - 1e-2;
}

} // namespace

double noise_power(std::span<const float> magnitudes, NoiseMethod method) {
    const auto count = static_cast<double>(magnitudes.size());
    const double power = energy(magnitudes) / count;
    if (method == NoiseMethod::welch || power == 0)
        return power;
    const double mean = std::accumulate(magnitudes.begin(), magnitudes.end(), 0.0) / count / std::sqrt(power);
    const auto by_moments = [&](double ratio) { // 6.16 and 6.19
        return std::sqrt(pi / (4 * (1 + ratio))) *
                   ((1 + ratio) * scaled_bessel(0, ratio / 2) + ratio * scaled_bessel(1, ratio / 2)) <
               mean;
    };
    // At the likelihood's maximum, the amplitude is the mean of M I1(z) / I0(z), with z = M A / sigma^2.
    const auto by_likelihood = [&](double ratio) {
        const double sinusoid = std::sqrt(power * ratio / (1 + ratio));
        double sum = 0;
        for (const double magnitude : magnitudes) {
            const double z = 2 * magnitude * sinusoid * (1 + ratio) / power;
            sum += magnitude * scaled_bessel(1, z) / scaled_bessel(0, z);
        }
        return sum / count > sinusoid;
    };
    return power / (1 + (method == NoiseMethod::moments ? find_ratio(by_moments)
                                                        : find_ratio(by_likelihood))); // 6.20
}

std::vector<double> noise_spectrum(std::span<const float> signal, std::size_t window, NoiseMethod method) {
    constexpr std::size_t most_frames = 1000; // more add little but time
    const std::size_t spare = signal.size() - std::min(signal.size(), window);
    const std::size_t frames = std::min(1 + spare / (window / 2), most_frames);
    Stft stft(window);
    Buffer magnitudes(stft.bins(), frames);
    for (std::size_t frame = 0; frame < frames; ++frame) {
        const auto spectrum = stft.analyse(signal, static_cast<Frames>(frame * spare / frames));
        for (std::size_t bin = 0; bin < spectrum.size(); ++bin)
            magnitudes[bin][frame] = std::abs(spectrum[bin]);
    }
    std::vector<double> variances(stft.bins());
    for (std::size_t bin = 0; bin < variances.size(); ++bin)
        variances[bin] = noise_power(magnitudes[bin], method) / (0.375 * static_cast<double>(window));
    return variances;
}

Buffer synthesise_noise(std::span<const double> spectrum, std::size_t frames) {
    Stft stft(2 * (spectrum.size() - 1));
    Buffer sound(1, frames);
    std::mt19937 random(1);
    // Independent frames add in power, while overlap-add assumes that they add in amplitude. This variance
    // makes up the difference.
    std::normal_distribution<float> normal(0, std::sqrt(0.75F * static_cast<float>(stft.window())));
    for (std::size_t frame = 0; frame < stft.frame_count(frames); ++frame) {
        for (std::size_t bin = 0; bin < spectrum.size(); ++bin)
            stft.spectrum()[bin] =
                Complex{normal(random), normal(random)} * static_cast<float>(std::sqrt(spectrum[bin]));
        stft.add_to(sound[0], stft.frame_start(frame));
    }
    return sound;
}

} // namespace acousma
