#include "tests/support/experiments.hpp"

#include "analysis/damped/damped.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/signals.hpp"

#include <numeric>
#include <random>

namespace acousma::test {
namespace {

/// The first harmonic of one of Table 4.3's examples at time t, exactly.
Knot example_at(Example example, double t, double duration) {
    constexpr double hz = 440;
    constexpr double w = 2 * pi * 8;
    if (example == Example::constant)
        return {{t, hz, 1, 2 * pi * hz * t}};
    if (example == Example::linear)
        return {{t, hz * (1 + t / duration), 1 - t / duration, 2 * pi * hz * t * (1 + t / duration / 2)},
                hz / duration,
                -1 / duration};
    Knot knot{{t, hz * (1 + std::sin(w * t) / 2), 1, 2 * pi * hz * (t + (1 - std::cos(w * t)) / (2 * w))},
              hz * w * std::cos(w * t) / 2};
    if (example == Example::vibrato_and_tremolo) {
        knot.point.amplitude = 0.5 + 0.25 * std::sin(w * t);
        knot.amplitude_slope = 0.25 * w * std::cos(w * t);
    }
    return knot;
}

Knot harmonic_of(Knot knot, int rank) {
    return {{knot.point.time, knot.point.hz * rank, knot.point.amplitude / 20, knot.point.phase * rank},
            knot.hz_slope * rank,
            knot.amplitude_slope / 20};
}

/// Equations 3.167 and 3.169, for a real sinusoid of amplitude 1 at the centre, in noise of variance 1.
/// `growth` is in nepers a sample, and the result in radians a sample, squared.
double modulated_frequency_bound(double growth, int window) {
    std::array<double, 5> e{};
    for (int n = -window / 2; n < window / 2; ++n)
        for (int k = 0; k < 5; ++k)
            e[k] += std::pow(1.0 * n / window, k) * std::exp(2 * growth * n);
    const double determinant = e[0] * e[2] * e[4] - e[1] * e[1] * e[4] - e[0] * e[3] * e[3] +
                               2 * e[1] * e[2] * e[3] - std::pow(e[2], 3);
    return 2 * (e[0] * e[4] - e[2] * e[2]) / (square<double>(window) * determinant);
}

constexpr std::size_t attack_length = 2048;

AttackModel attack_figures(const Buffer& sound, std::size_t onset, std::span<const float> model) {
    const auto after = sound[0].subspan(onset, attack_length);
    std::vector<float> early(onset);
    std::ranges::transform(sound[0].first(onset), model, early.begin(), std::minus());
    return {snr_db(after, model.subspan(onset, attack_length)),
            10 * std::log10(energy(early) / energy(after) + 1e-20)};
}

} // namespace

double frequency_error_db(Estimator estimator, double snr_db, bool modulated, int trials) {
    constexpr int window = 512;
    std::mt19937 random(1);
    const auto draw = [&](double lowest, double highest) {
        return std::uniform_real_distribution(lowest, highest)(random);
    };
    const double variance = std::pow(10, -snr_db / 10) / 2;
    PeakFinder finder(window, rate, estimator);
    double sum = 0;
    for (int trial = 0; trial < trials; ++trial) {
        const Peak truth{draw(0.1, 0.4) * rate, 1, draw(-pi, pi), modulated ? draw(-100, 100) : 0,
                         modulated ? draw(-1600, 1600) : 0};
        Buffer signal = noise(1, 2048, random(), static_cast<float>(std::sqrt(variance)));
        for (int n = 0; n < 2048; ++n) {
            const double t = (n - 1024.0) / rate;
            signal[0][n] +=
                static_cast<float>(std::exp(truth.growth * t) *
                                   std::cos(truth.phase + pi * t * (2 * truth.hz + truth.chirp * t)));
        }
        // As in the paper, the peak is known to be there: the estimator is judged, not the detector.
        double error = 2.0 * rate / window;
        for (const Peak& peak : finder.find(signal[0], 1024, 64))
            error = std::min(error, std::abs(peak.hz - truth.hz));
        sum += square(2 * pi * error / rate) / (modulated
                                                    ? modulated_frequency_bound(truth.growth / rate, window)
                                                    : 24 / (window * (square<double>(window) - 1)));
    }
    return 10 * std::log10(sum / trials / variance);
}

double synthesis_snr(Example example, Orders orders) {
    constexpr int hop = 64;
    constexpr int length = 1000 * hop;
    const auto at = [&](int frame, int rank) {
        return harmonic_of(example_at(example, 1.0 * frame / rate, 1.0 * length / rate), rank);
    };
    std::vector<double> exact(length);
    std::vector<float> made(length);
    for (int rank = 1; rank <= 20; ++rank)
        for (int frame = 0; frame < length; ++frame) {
            const Knot knot = at(frame, rank);
            exact[frame] += knot.point.amplitude * std::cos(knot.point.phase);
            if (frame % hop == 0)
                Segment(knot, at(frame + hop, rank), orders).add_to(made, 0, rate);
        }
    return snr_db(std::vector<float>(exact.begin(), exact.end()), made);
}

Buffer vibrato_tone(Seconds length) {
    Buffer sound(1, frames_in(length, rate));
    for (std::size_t n = 0; n < sound.frames(); ++n) {
        const double t = static_cast<double>(n) / rate;
        sound[0][n] = static_cast<float>(0.1 * std::cos(2 * pi * 2000 * t - 12.5 * std::cos(2 * pi * 4 * t)));
    }
    return sound;
}

double noise_error_db(NoiseMethod method, double ratio_db, std::size_t frames) {
    constexpr std::size_t window = 1024;
    constexpr float deviation = 0.01F;
    const float level = amplitude({ratio_db}) * deviation * std::sqrt(6.0F / window); // through a Hann window
    const Buffer signal = sum(
        {noise(1, frames * window / 2, 1, deviation), tone(rate / 4.0, frames * window / 2, rate, level)});
    return 10 * std::log10(noise_spectrum(signal[0], window, method)[window / 4] / square(deviation));
}

AttackModel damped_attack(const Buffer& sound, std::size_t onset, std::size_t terms) {
    Buffer model(1, onset + attack_length);
    const auto found = DampedAnalyser(rate).analyse(sound[0].subspan(onset, attack_length), terms);
    copy_frames(synthesise_damped(found, rate, attack_length), 0, model, onset, attack_length);
    return attack_figures(sound, onset, model[0]);
}

AttackModel partials_attack(const Buffer& sound, std::size_t onset, std::size_t terms) {
    // A term is four numbers. A partial is three in each of the three frames that span the stretch.
    PeakFinder finder(attack_length, rate, Estimator::reassignment);
    constexpr Frames hop = attack_length / 2;
    std::vector<std::vector<Peak>> frames;
    frames.reserve(3);
    for (Frames frame = 0; frame < 3; ++frame)
        frames.push_back(
            finder.find(sound[0], static_cast<Frames>(onset) + frame * hop, (4 * terms + 8) / 9));
    const Partials partials{track_peaks(frames, duration_of(hop, rate), {.shortest = 1})};
    return attack_figures(sound, onset,
                          synthesise(partials, rate, -static_cast<Frames>(onset), onset + attack_length)[0]);
}

double vibrato_rate(std::span<const float> sound, double fundamental_hz) {
    constexpr int hop = 441;
    std::vector<float> pitch;
    for (std::size_t first = sound.size() / 8; first + 2048 < sound.size() * 7 / 8; first += hop)
        pitch.push_back(static_cast<float>(
            strongest_hz(sound.subspan(first, 2048), fundamental_hz * 0.85, fundamental_hz * 1.15)));
    const float mean = std::reduce(pitch.begin(), pitch.end()) / static_cast<float>(pitch.size());
    for (float& value : pitch)
        value -= mean;
    return strongest_hz(pitch, 2, 12, rate / hop);
}

} // namespace acousma::test
