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

double tracks_snr(const Buffer& truth, std::vector<Partial> tracks) {
    return snr_db(truth[0], synthesise({std::move(tracks)}, rate, 0, truth.frames())[0]);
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
        sum += square(2 * pi * error / rate);
    }
    return 10 * std::log10(sum / trials / (24 * variance / (window * (square<double>(window) - 1))));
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

std::vector<Partial> paper_tracks(const Buffer& sound, Tracker tracker, std::size_t most_peaks) {
    PeakFinder finder(2048, rate, Estimator::reassignment);
    std::vector<std::vector<Peak>> frames;
    for (Frames centre = 0; centre < static_cast<Frames>(sound.frames()) + 512; centre += 512)
        frames.push_back(finder.find(sound[0], centre, most_peaks, 1e-4));
    return track_peaks(frames, duration_of(512, rate), {tracker, tracker == Tracker::mq ? 80.0 : 40.0, 12});
}

double vibrato_in_noise_snr(Tracker tracker, double snr_db) {
    const Buffer clean = vibrato_tone({2});
    const Buffer noisy = sum({clean, noise(1, clean.frames(), 1, 0.0707F * amplitude({-snr_db}))});
    return tracks_snr(clean, {std::ranges::max(paper_tracks(noisy, tracker, 200), {}, energy_of)});
}

double intruded_snr(const Buffer& sound, double fundamental_hz, Intruder intruder, Tracker tracker) {
    const std::size_t entry = sound.frames() / 4;
    const double duration = duration_of(static_cast<Frames>(sound.frames() - entry), rate).value;
    const int harmonics = intruder == Intruder::close ? 8 : 1;
    const double level = std::sqrt(2 * energy(sound[0]) / static_cast<double>(sound.frames()) / harmonics);
    Buffer mix = sound;
    for (std::size_t n = entry; n < mix.frames(); ++n)
        for (int rank = 1; rank <= harmonics; ++rank) {
            const double t = static_cast<double>(n - entry) / rate;
            const double turns = intruder == Intruder::close ? (rank * fundamental_hz - 70) * t
                                                             : t * (200 + 1900 * t / duration);
            mix[0][n] += static_cast<float>(level * std::min(1.0, 50 * t) * std::sin(2 * pi * turns));
        }
    std::vector<Partial> tracks = paper_tracks(mix, tracker, 40);
    std::erase_if(tracks, [&](const Partial& partial) {
        return partial.front().time * rate > static_cast<double>(entry) - 2048;
    });
    return tracks_snr(sound, tracks);
}

Recovery recovery_from(Damage damage, double share, const Partial& partial, Tracker tracker) {
    constexpr int trials = 50;
    std::mt19937 random(1);
    std::uniform_real_distribution<double> chance;
    Recovery mean;
    for (int trial = 0; trial < trials; ++trial) {
        std::vector<std::vector<Peak>> frames;
        for (const Breakpoint& point : std::span(partial).subspan(1, partial.size() - 2)) {
            const bool hit = chance(random) < share;
            const Peak stray{point.hz + 80 * (chance(random) - 0.5),
                             point.amplitude * (damage == Damage::added ? 2 * chance(random) : 1)};
            std::vector<Peak>& peaks = frames.emplace_back();
            if (!hit || damage == Damage::added)
                peaks.push_back({point.hz, point.amplitude});
            if (hit && damage != Damage::removed)
                peaks.push_back(stray);
            std::ranges::sort(peaks, {}, &Peak::hz);
        }
        const auto tracks = track_peaks(frames, {1}, {tracker, tracker == Tracker::mq ? 80.0 : 40.0, 4, 10});
        std::vector<bool> covered(frames.size());
        for (const Partial& track : tracks)
            std::fill(covered.begin() + std::lround(track[1].time),
                      covered.begin() + std::lround(track.back().time), true);
        mean.efficiency += tracks.empty() ? 0 : 1.0 / trials / static_cast<double>(tracks.size());
        mean.completeness += static_cast<double>(std::ranges::count(covered, true)) / trials /
                             static_cast<double>(frames.size());
    }
    return mean;
}

PredictionError prediction_error(Predictor& predictor, std::span<const double> values, std::size_t distance,
                                 std::size_t skipped) {
    PredictionError error;
    std::vector<double> future(distance);
    const auto count = static_cast<double>(values.size() - distance - skipped);
    for (std::size_t n = 0; n + distance < values.size(); ++n) {
        predictor.observe(values[n]);
        predictor.predict(future);
        if (const double miss = std::abs(future.back() - values[n + distance]); n >= skipped)
            error = {error.mean + miss / count, std::max(error.largest, miss),
                     error.mean_square + square(miss) / count};
    }
    return error;
}

std::vector<double> nunes_track(unsigned seed) {
    constexpr std::size_t length = 1000;
    const Buffer hiss = noise(1, length, seed, 0.07F / std::numbers::sqrt2_v<float>);
    std::vector<double> hz(length);
    for (std::size_t n = 0; n < length; ++n) {
        const auto t = static_cast<double>(n);
        hz[n] = 440 + 7 * std::min({1.0, t / 200, (length - t) / 200}) * std::sin(0.25 * t) + hiss[0][n];
    }
    return hz;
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
