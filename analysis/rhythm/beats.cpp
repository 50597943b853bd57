#include "analysis/rhythm/find_music.hpp"
#include "audio/core/samples.hpp"

#include <numeric>

namespace acousma {
namespace {

using Series = std::vector<float>; // one value for each hop

constexpr double hops_per_minute = 60 * MusicFeatures::frames_per_second;
constexpr double slowest_tempo = 50;
constexpr double fastest_tempo = 220;
constexpr double likeliest_tempo = 122;

/// The mean within `reach` of each value.
Series moving_mean(const Series& series, std::size_t reach) {
    std::vector<double> before(series.size() + 1);
    std::inclusive_scan(series.begin(), series.end(), before.begin() + 1, std::plus(), 0.0);
    Series means(series.size());
    for (std::size_t t = 0; t < means.size(); ++t) {
        const std::size_t first = t - std::min(t, reach);
        const std::size_t end = std::min(t + reach + 1, means.size());
        means[t] = static_cast<float>((before[end] - before[first]) / static_cast<double>(end - first));
    }
    return means;
}

Series less_its_trend(Series series, std::size_t reach) {
    add_scaled(moving_mean(series, reach), -1, series);
    return series;
}

void add_autocorrelation(const Series& series, std::span<float> sums) {
    const Series varying = less_its_trend(series, 75);
    for (std::size_t t = 0; t < varying.size(); ++t) {
        const std::size_t lags = std::min(sums.size(), varying.size() - t);
        add_scaled(std::span(varying).subspan(t, lags), varying[t] / static_cast<float>(varying.size()),
                   sums.first(lags));
    }
}

struct Periodicity {
    double period = 0; // in hops
    double salience = 0;
};

/// A beat's period recurs at two beats and at the bar, and is divided in two or three. Among the metrical
/// levels that do, people tap the one nearest `likeliest_tempo`.
Periodicity strongest_pulse(std::span<const Series> streams, const Series& all) {
    constexpr float faintest_onsets = 0.3F; // a steady tone's flux ripples by less than this
    const auto lags = static_cast<std::size_t>(4 * hops_per_minute / slowest_tempo) + 2;
    Series apart(lags);
    Series together(lags);
    for (const Series& stream : streams)
        add_autocorrelation(stream, apart);
    add_autocorrelation(all, together);
    const auto at = [&](double lag) {
        const auto whole = static_cast<std::size_t>(lag);
        const auto of = [&](const Series& sums) {
            return std::lerp<double>(sums[whole], sums[whole + 1], lag - std::floor(lag)) /
                   (sums[0] + square(faintest_onsets));
        };
        const double overlap = std::max(1 - lag / static_cast<double>(all.size()), 0.5);
        return (of(apart) + of(together)) / 2 / overlap;
    };
    Periodicity best;
    double best_score = -1;
    for (int step = 0; step <= 400; ++step) {
        const double tempo = slowest_tempo * std::pow(fastest_tempo / slowest_tempo, step / 400.0);
        const double period = hops_per_minute / tempo;
        const double salience = at(period) + 0.75 * at(2 * period) +
                                0.5 * std::max(at(3 * period), at(4 * period)) +
                                0.15 * std::max(at(period / 2), std::min(at(period / 3), at(period / 1.5)));
        if (const double score = salience * std::exp(-square(std::log2(tempo / likeliest_tempo)) / 2);
            score > best_score) {
            best = {period, salience};
            best_score = score;
        }
    }
    return best;
}

/// With a deviation of about 1 everywhere, so that a quiet verse counts like a chorus.
Series levelled(const Series& onsets) {
    Series series = less_its_trend(onsets, 100);
    Series powers(series.size());
    std::ranges::transform(series, powers.begin(), [](float x) { return x * x; });
    const auto least = static_cast<float>(0.1 * energy(series) / static_cast<double>(series.size()));
    std::ranges::transform(series, moving_mean(powers, 200), series.begin(),
                           [&](float x, float power) { return x / std::sqrt(power + least); });
    return series;
}

/// Dynamic programming after Ellis (2007), but the state also holds the last beat's length. So what costs is
/// mainly a change of tempo, and a drift is followed.
std::vector<std::size_t> best_beats(const Series& onsets, double period) {
    constexpr double widest_drift = 1.2;
    constexpr float cost_of_change = 2000;
    constexpr float cost_of_drift = 35;
    const auto shortest = static_cast<std::size_t>(std::lround(period / widest_drift));
    Series logs; // of each length over the period
    while (static_cast<double>(shortest + logs.size()) < period * widest_drift + 0.5)
        logs.push_back(static_cast<float>(std::log(static_cast<double>(shortest + logs.size()) / period)));
    const std::size_t lengths = logs.size();
    const std::size_t kept = shortest + lengths; // scores are needed no further back
    std::vector<Series> scores(kept, Series(lengths));
    std::vector<std::uint8_t> previous(onsets.size() * lengths);
    for (std::size_t t = 0; t < onsets.size(); ++t)
        for (std::size_t i = 0; i < lengths; ++i) {
            float best = t < shortest + i ? 0 : -1e30F;
            for (std::size_t j = 0; j < lengths && t >= shortest + i; ++j)
                if (const float score =
                        scores[(t - shortest - i) % kept][j] - cost_of_change * square(logs[i] - logs[j]);
                    score > best) {
                    best = score;
                    previous[t * lengths + i] = static_cast<std::uint8_t>(j);
                }
            scores[t % kept][i] = best + onsets[t] - cost_of_drift * square(logs[i]);
        }

    std::size_t t = onsets.size() - 1;
    for (std::size_t back = 1; back < std::min(static_cast<std::size_t>(period), onsets.size()); ++back)
        if (const std::size_t other = onsets.size() - 1 - back;
            std::ranges::max(scores[other % kept]) > std::ranges::max(scores[t % kept]))
            t = other;
    std::vector beats{t};
    for (std::size_t i = std::ranges::max_element(scores[t % kept]) - scores[t % kept].begin();
         t >= shortest + i;) {
        const std::size_t earlier = previous[t * lengths + i];
        beats.push_back(t -= shortest + std::exchange(i, earlier));
    }
    std::ranges::reverse(beats);
    return beats;
}

/// Silence before and after the music has no beats.
void trim_to_sound(const Series& onsets, std::vector<std::size_t>& beats) {
    const Series activity = moving_mean(onsets, 8);
    const float least =
        0.03F * std::accumulate(onsets.begin(), onsets.end(), 0.0F) / static_cast<float>(onsets.size());
    while (!beats.empty() && activity[beats.back()] < least)
        beats.pop_back();
    beats.erase(beats.begin(),
                std::ranges::find_if(beats, [&](std::size_t t) { return activity[t] >= least; }));
}

/// A hop is too coarse to even a rhythm out by. So a beat goes to the start of a sharp attack near it, or
/// else between its neighbours.
std::vector<Seconds> exact_times(const std::vector<std::size_t>& beats, const std::vector<float>& powers) {
    constexpr std::ptrdiff_t fine_per_hop = MusicFeatures::hop / MusicFeatures::fine_hop;
    constexpr std::ptrdiff_t usual_lag = 8; // the flux rises before the attack reaches the window's middle
    constexpr std::ptrdiff_t reach = 22;
    const auto power = [&](std::ptrdiff_t first, std::ptrdiff_t count) {
        const auto at = [&](std::ptrdiff_t i) {
            return powers.begin() + std::clamp<std::ptrdiff_t>(i, 0, std::ssize(powers));
        };
        return std::accumulate(at(first), at(first + count), 0.0) / static_cast<double>(count);
    };
    std::vector<Seconds> times;
    for (std::size_t b = 0; b < beats.size(); ++b) {
        const std::size_t side = b > 0 && b + 1 < beats.size() ? 1 : 0;
        const auto rough =
            static_cast<std::ptrdiff_t>(beats[b - side] + beats[b] + beats[b + side]) * fine_per_hop / 3 +
            usual_lag;
        const double least = 0.05 * power(rough - reach, 2 * reach) + 1e-9;
        std::ptrdiff_t best = rough;
        double steepest = 3;
        for (std::ptrdiff_t i = rough - reach; i <= rough + reach; ++i) {
            double before = 0; // the highest within a period of the bass, whose every cycle has a rise
            for (std::ptrdiff_t earlier = i - 24; earlier <= i - 3; ++earlier)
                before = std::max(before, power(earlier, 3));
            if (const double rise = power(i, 3) / (before + least); rise > steepest) {
                best = i;
                steepest = rise;
            }
        }
        times.push_back(
            duration_of(std::max<Frames>(best, 0) * Frames{MusicFeatures::fine_hop}, MusicFeatures::rate));
    }
    return times;
}

} // namespace

std::vector<Seconds> track_beats(const MusicFeatures& features) {
    std::vector<Series> streams;
    Series all(features.frames());
    for (const Series& flux : features.flux) {
        Series& stream = streams.emplace_back(moving_mean(moving_mean(moving_mean(flux, 1), 1), 1));
        if (&flux == &features.flux[MusicFeatures::kick])
            apply_ramp(2, 2, stream);
        add_scaled(stream, 1, all);
    }
    // Chance alone gives noise or speech some salience, and the more the shorter it is.
    const Periodicity pulse = strongest_pulse(streams, all);
    const double seconds = static_cast<double>(features.frames()) / MusicFeatures::frames_per_second;
    if (seconds < 2 || pulse.salience < std::max(0.95 / std::sqrt(seconds), 0.08))
        return {};
    std::vector<std::size_t> beats = best_beats(levelled(all), pulse.period);
    trim_to_sound(all, beats);
    return beats.size() < 4 ? std::vector<Seconds>() : exact_times(beats, features.attack_powers);
}

} // namespace acousma
