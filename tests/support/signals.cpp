#include "tests/support/signals.hpp"

#include <random>

namespace acousma::test {

Buffer noise(std::size_t channels, std::size_t frames, unsigned seed, float deviation) {
    std::mt19937 random(seed);
    std::normal_distribution<float> normal(0, deviation);
    Buffer signal(channels, frames);
    std::ranges::generate(signal.samples(), [&] { return normal(random); });
    return signal;
}

Buffer tone(double hz, std::size_t frames, int sample_rate, float level) {
    Buffer signal(1, frames);
    for (std::size_t i = 0; i < frames; ++i)
        signal[0][i] =
            level * static_cast<float>(std::sin(2 * pi * hz * static_cast<double>(i) / sample_rate));
    return signal;
}

Buffer impulse(std::size_t frames, std::size_t at) {
    Buffer signal(1, frames);
    signal[0][at] = 0.25F;
    return signal;
}

Buffer melody(unsigned seed, Seconds length, int sample_rate) {
    std::mt19937 random(seed);
    Buffer signal(1, frames_in(length, sample_rate));
    const std::size_t note = frames_in(Seconds{0.25 + 0.07 * (seed % 4)}, sample_rate);
    for (std::size_t start = 0; start < signal.frames(); start += note) {
        const double hz = (130 + 47 * (seed % 5)) * std::exp2(static_cast<double>(random() % 8) * 2 / 12);
        if (random() % 5 == 0)
            continue;
        const int harmonics = std::min(16, static_cast<int>(0.45 * sample_rate / hz));
        for (std::size_t i = 0; i < std::min(note, signal.frames() - start); ++i) {
            const double time = static_cast<double>(i) / sample_rate;
            const double envelope =
                std::min({1.0, 100 * time, 100.0 * static_cast<double>(note - i) / sample_rate}) *
                std::exp(-2 * time);
            const std::complex<double> step = std::polar(1.0, 2 * pi * hz * time);
            std::complex<double> phasor = 1;
            for (int h = 1; h <= harmonics; ++h)
                signal[0][start + i] += static_cast<float>(0.1 * envelope * (phasor *= step).imag() / h);
        }
    }
    return signal;
}

Buffer panned(const Buffer& mono, Degrees azimuth) {
    const double side = std::tan(radians(azimuth)) / std::tan(pi / 6);
    Buffer gains(2, 1);
    gains[0][0] = static_cast<float>((1 + side) / std::hypot(1 + side, 1 - side));
    gains[1][0] = static_cast<float>((1 - side) / std::hypot(1 + side, 1 - side));
    return convolved(mono, gains);
}

Buffer convolved(const Buffer& mono, const Buffer& responses) {
    Buffer out(responses.channels(), mono.frames());
    for (std::size_t c = 0; c < out.channels(); ++c)
        for (std::size_t tap = 0; tap < std::min(responses.frames(), mono.frames()); ++tap)
            if (const float gain = responses[c][tap]; gain != 0)
                std::ranges::transform(out[c].subspan(tap), mono[0], out[c].subspan(tap).begin(),
                                       [gain](float so_far, float sample) { return so_far + gain * sample; });
    return out;
}

Buffer sum(const std::vector<Buffer>& signals) {
    Buffer total(signals.front().channels(), signals.front().frames());
    for (const Buffer& signal : signals)
        std::ranges::transform(total.samples(), signal.samples(), total.samples().begin(), std::plus());
    return total;
}

std::complex<double> spectrum_at(std::span<const float> signal, double hz, int sample_rate) {
    const std::complex<double> step = std::polar(1.0, -2 * pi * hz / sample_rate);
    std::complex<double> phasor = 1;
    std::complex<double> total;
    for (const double sample : signal) {
        total += sample * phasor;
        phasor *= step;
    }
    return total;
}

double tone_level(std::span<const float> signal, double hz, int sample_rate) {
    // A Hann window is three neighbouring frequencies of the plain transform.
    const auto count = static_cast<double>(signal.size());
    const auto at = [&](double bins) {
        return spectrum_at(signal, hz + bins * sample_rate / count, sample_rate);
    };
    return std::abs(2.0 * at(0) - at(-1) - at(1)) / count;
}

double strongest_hz(std::span<const float> signal, double lowest, double highest, int sample_rate) {
    double best = lowest;
    double step = sample_rate / static_cast<double>(signal.size());
    for (int round = 0; round < 5; ++round) {
        double loudest = 0;
        for (int i = 0; lowest + i * step <= highest; ++i)
            if (const double level = tone_level(signal, lowest + i * step, sample_rate); level > loudest) {
                loudest = level;
                best = lowest + i * step;
            }
        lowest = best - step;
        highest = best + step;
        step /= 4;
    }
    return best;
}

double power_db(std::span<const float> signal) {
    double total = 1e-30;
    for (const double sample : signal)
        total += sample * sample;
    return 10 * std::log10(total / static_cast<double>(signal.size()));
}

double snr_db(std::span<const float> truth, std::span<const float> estimate) {
    if (truth.size() != estimate.size())
        return -1000;
    std::vector<float> error(truth.size());
    std::ranges::transform(truth, estimate, error.begin(), std::minus());
    return power_db(truth) - power_db(error);
}

double largest_step(std::span<const float> signal) {
    float largest = 0;
    for (std::size_t i = 1; i < signal.size(); ++i)
        largest = std::max(largest, std::abs(signal[i] - signal[i - 1]));
    return largest;
}

} // namespace acousma::test
