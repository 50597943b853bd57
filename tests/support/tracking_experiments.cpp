#include "tests/support/tracking_experiments.hpp"

#include "audio/core/samples.hpp"
#include "audio/partials/synthesis.hpp"
#include "tests/support/experiments.hpp"
#include "tests/support/signals.hpp"

#include <random>

namespace acousma::test {
namespace {

constexpr Frames paper_hop = 512;

TrackingOptions paper_options(Tracker tracker) {
    return {tracker, tracker == Tracker::mq ? 80.0 : 40.0, 4, 9}; // 50 and 100 ms
}

double tracks_snr(const Buffer& truth, std::vector<Partial> tracks) {
    return snr_db(truth[0], synthesise({std::move(tracks)}, rate, 0, truth.frames())[0]);
}

std::vector<std::vector<Peak>> damaged(const Partial& partial, Damage damage, double share,
                                       std::mt19937& random) {
    const auto points = std::span(partial).subspan(1, partial.size() - 2);
    const auto draw = [&](auto field) {
        const auto [least, most] = std::ranges::minmax(points, {}, field);
        return std::uniform_real_distribution(least.*field, most.*field)(random);
    };
    std::vector<std::vector<Peak>> frames;
    for (const Breakpoint& point : points) {
        const bool hit = std::bernoulli_distribution(share)(random);
        std::vector<Peak>& peaks = frames.emplace_back();
        if (!hit || damage == Damage::added)
            peaks.push_back({point.hz, point.amplitude});
        if (hit && damage != Damage::removed)
            peaks.push_back({draw(&Breakpoint::hz),
                             damage == Damage::added ? draw(&Breakpoint::amplitude) : point.amplitude});
        std::ranges::sort(peaks, {}, &Peak::hz);
    }
    return frames;
}

} // namespace

std::vector<Partial> paper_tracks(const Buffer& sound, Tracker tracker, std::size_t most_peaks) {
    PeakFinder finder(2048, rate, Estimator::reassignment);
    std::vector<std::vector<Peak>> frames;
    for (Frames centre = 0; centre < static_cast<Frames>(sound.frames()) + paper_hop; centre += paper_hop)
        frames.push_back(finder.find(sound[0], centre, most_peaks, 1e-4));
    return track_peaks(frames, duration_of(paper_hop, rate), paper_options(tracker));
}

InNoise vibrato_in_noise(Tracker tracker, double snr_db, unsigned trials) {
    const Buffer clean = vibrato_tone({2});
    InNoise mean;
    for (unsigned seed = 1; seed <= trials; ++seed) {
        std::vector<Partial> tracks = paper_tracks(
            sum({clean, noise(1, clean.frames(), seed, 0.0707F * amplitude({-snr_db}))}), tracker, 200);
        std::erase_if(tracks, [](const Partial& partial) {
            return std::abs(partial[partial.size() / 2].hz - 2000) > 100;
        });
        if (tracks.empty())
            continue;
        mean.strongest += tracks_snr(clean, {std::ranges::max(tracks, {}, energy_of)}) / trials;
        mean.all += tracks_snr(clean, tracks) / trials;
    }
    return mean;
}

double intruded_snr(const Buffer& sound, double fundamental_hz, Intruder intruder, double snr_db,
                    Tracker tracker) {
    const std::size_t entry = intruder == Intruder::close ? 20 * paper_hop : rate / 2;
    const double duration = duration_of(static_cast<Frames>(sound.frames() - entry), rate).value;
    const int harmonics = intruder == Intruder::close ? 8 : 1;
    const double level =
        amplitude({-snr_db}) *
        std::sqrt(2 * energy(sound[0]) / static_cast<double>(sound.frames() - entry) / harmonics);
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

DamageScores recovery_from(Damage damage, double share, const Partial& partial, Tracker tracker, int trials) {
    std::mt19937 random(1);
    const Seconds hop = duration_of(paper_hop, rate);
    DamageScores mean;
    for (int trial = 0; trial < trials; ++trial) {
        const auto tracks = track_peaks(damaged(partial, damage, share, random), hop, paper_options(tracker));
        std::vector<bool> covered(partial.size() - 2);
        double error = 0;
        for (const Partial& track : tracks)
            for (const Breakpoint& point : std::span(track).subspan(1, track.size() - 2)) {
                const auto frame = std::lround(point.time / hop.value);
                covered[frame] = true;
                error += std::abs(point.hz - partial[frame + 1].hz);
            }
        const double weight = 1.0 / trials / static_cast<double>(covered.size());
        mean.efficiency += tracks.empty() ? 0 : 1.0 / trials / static_cast<double>(tracks.size());
        mean.completeness += weight * static_cast<double>(std::ranges::count(covered, true));
        mean.error_hz += weight * error;
    }
    return mean;
}

double Glides::hz_at(int tone, double time) const {
    return tone == 0 ? std::lerp(low_hz, high_hz, time / 2) + vibrato_hz * std::sin(2 * pi * 5 * time)
                     : std::lerp(high_hz, low_hz, time / 2);
}

Buffer Glides::sound() const {
    Buffer made = noise(1, 2 * rate, seed, 0.001F);
    std::array<double, 2> phases{0, 1.0 * seed};
    for (int n = 0; n < 2 * rate; ++n)
        for (int tone = 0; tone < 2; ++tone)
            made[0][n] +=
                static_cast<float>((tone == 0 ? 0.3 : 0.3 * second_level) *
                                   std::sin(phases[tone] += 2 * pi * hz_at(tone, 1.0 * n / rate) / rate));
    return made;
}

double Glides::share_kept(const Partials& partials) const {
    std::array<double, 2> best{};
    for (const Partial& partial : partials.tracks)
        for (int tone = 0; tone < 2; ++tone) {
            int near = 0;
            for (int step = 5; step < 195; ++step) {
                const Breakpoint point = interpolated(partial, step / 100.0);
                near += point.amplitude > 0 && std::abs(point.hz - hz_at(tone, point.time)) < 30 ? 1 : 0;
            }
            best[tone] = std::max(best[tone], near / 190.0);
        }
    return std::min(best[0], best[1]);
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

} // namespace acousma::test
