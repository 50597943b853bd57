#include "analysis/damped/damped.hpp"

#include <algorithm>

namespace acousma {
namespace {

constexpr std::size_t decimation = 8; // twice what the bands need, so the filter may be short
constexpr std::size_t filter_taps = 97;

/// One band, shifted down to 0 Hz and decimated. An FIR filter moves no pole, as long as the outputs that
/// would need samples from beyond the signal are dropped.
std::vector<std::complex<double>> sub_band(std::span<const float> signal, double centre) {
    std::array<std::complex<double>, filter_taps> taps{};
    for (std::size_t i = 0; i < filter_taps; ++i) {
        const double x = static_cast<double>(i) - (filter_taps - 1) / 2.0 + 1e-9;
        const double blackman =
            0.42 + 0.5 * std::cos(2 * pi * x / filter_taps) + 0.08 * std::cos(4 * pi * x / filter_taps);
        taps[i] = blackman * std::sin(pi * x / decimation) / (pi * x) * std::polar(1.0, -centre * x);
    }
    std::vector<std::complex<double>> band;
    for (std::size_t first = 0; first + filter_taps <= signal.size(); first += decimation) {
        std::complex<double> sum;
        for (std::size_t i = 0; i < filter_taps; ++i)
            sum += taps[i] * static_cast<double>(signal[first + i]);
        band.push_back(sum * std::polar(1.0, -centre * static_cast<double>(first)));
    }
    return band;
}

} // namespace

std::vector<Peak> DampedAnalyser::analyse(std::span<const float> stretch, std::size_t most) {
    constexpr double band_width_radians = pi / bands;
    const auto length = static_cast<double>(stretch.size());
    std::vector<Pole> poles;
    for (std::size_t b = 0; b < bands; ++b) {
        const double centre = band_width_radians * (static_cast<double>(b) + 0.5);
        // Music has most of its terms in the lowest band, and there as many as fit are wanted.
        const auto order = b == 0 ? std::optional(std::min<std::size_t>(2 * most, 64)) : std::nullopt;
        for (const Pole pole : trackers_[b].poles(sub_band(stretch, centre), 16, order)) {
            const Pole exponent = std::log(pole) / static_cast<double>(decimation);
            if (std::abs(exponent.imag()) <= band_width_radians / 2 && exponent.real() < 8 / length &&
                exponent.real() > -0.05)
                poles.push_back(std::exp(exponent + Pole(0, centre)));
        }
    }
    std::vector<Peak> terms;
    for (const auto& [pole, amplitude] : fit_terms(stretch, poles, most))
        terms.push_back({std::arg(pole) * rate_ / (2 * pi), std::abs(amplitude), std::arg(amplitude),
                         std::log(std::abs(pole)) * rate_});
    std::ranges::sort(terms, {}, &Peak::hz);
    return terms;
}

std::vector<Peak> DampedAnalyser::peaks_at(std::span<const float> signal, Frames centre, std::size_t window,
                                           std::size_t most) {
    const Frames length = std::min(static_cast<Frames>(window), std::ssize(signal));
    const Frames first = std::clamp(centre - length / 2, Frames{0}, std::ssize(signal) - length);
    const double later = duration_of(centre - first, rate_).value;
    std::vector<Peak> peaks = analyse(signal.subspan(first, length), most);
    for (Peak& peak : peaks) {
        peak.amplitude *= std::exp(peak.growth * later);
        peak.phase += 2 * pi * peak.hz * later;
    }
    return peaks;
}

Buffer synthesise_damped(std::span<const Peak> terms, int rate, std::size_t frames, double semitones) {
    Buffer sound(1, frames);
    for (const Peak& term : terms) {
        const double hz = term.hz * std::exp2(semitones / 12);
        const Pole step = std::exp(Pole(term.growth, 2 * pi * hz) / static_cast<double>(rate));
        Pole value = std::polar(hz < rate / 2.0 ? term.amplitude : 0, term.phase);
        for (float& sample : sound[0]) {
            sample += static_cast<float>(value.real());
            value *= step;
        }
    }
    return sound;
}

} // namespace acousma
