#include "analysis/rhythm/find_music.hpp"

#include <numeric>

namespace acousma {
namespace {

using PerBeat = std::vector<double>;

/// The frame nearest to a beat, in frames of `hops` hops. A beat past the last is the end.
std::size_t frame_of_beat(const std::vector<Seconds>& beats, std::size_t b, std::size_t hops,
                          std::size_t frames) {
    const double frame = b < beats.size()
                             ? beats[b].value * MusicFeatures::frames_per_second / static_cast<double>(hops)
                             : 1e12;
    return std::min<std::size_t>(std::llround(frame), frames - 1);
}

/// Less their mean, over their deviation and `least`.
PerBeat standardised(PerBeat values, double least = 1e-9) {
    const auto count = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    const double variance =
        std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / count - square(mean);
    for (double& value : values)
        value = (value - mean) / (std::sqrt(std::max(variance, 0.0)) + least);
    return values;
}

/// The cosine distance between the `span` beats before each beat and the `span` from it on.
PerBeat harmonic_change(const std::vector<MusicFeatures::Chroma>& chroma, const std::vector<Seconds>& beats,
                        std::size_t span) {
    const auto summed = [&](std::size_t first, std::size_t end) {
        MusicFeatures::Chroma sum{};
        const auto frame = [&](std::size_t b) {
            return frame_of_beat(beats, b, MusicFeatures::hops_per_chroma, chroma.size());
        };
        for (std::size_t t = frame(first); t < frame(end); ++t)
            std::ranges::transform(sum, chroma[t], sum.begin(), std::plus());
        return sum;
    };
    const auto product = [](const auto& a, const auto& b) {
        return std::inner_product(a.begin(), a.end(), b.begin(), 1e-6);
    };
    PerBeat changes(beats.size());
    for (std::size_t b = 1; b < beats.size(); ++b) {
        const auto before = summed(b - std::min(b, span), b);
        const auto after = summed(b, b + span);
        changes[b] = 1 - product(before, after) / std::sqrt(product(before, before) * product(after, after));
    }
    changes[0] = std::accumulate(changes.begin(), changes.end(), 0.0) / static_cast<double>(beats.size() - 1);
    return standardised(changes, 0.002);
}

/// How much stronger than usual each stream's onset is at each beat. A faint stream counts for little.
std::array<PerBeat, MusicFeatures::streams> accents(const MusicFeatures& features,
                                                    const std::vector<Seconds>& beats) {
    std::array<PerBeat, MusicFeatures::streams> strengths;
    double total = 1e-9;
    for (std::size_t s = 0; s < strengths.size(); ++s)
        for (std::size_t b = 0; b < beats.size(); ++b) {
            const std::size_t t = frame_of_beat(beats, b, 1, features.frames());
            const std::size_t first = t - std::min<std::size_t>(t, 4);
            total += strengths[s].emplace_back(std::ranges::max(
                std::span(features.flux[s]).subspan(first, std::min(t + 3, features.frames()) - first)));
        }
    for (PerBeat& stream : strengths)
        stream = standardised(stream, 0.1 * total / static_cast<double>(beats.size()));
    return strengths;
}

struct Bars {
    double score;
    std::vector<std::size_t> downbeats;
};

/// The Viterbi search over each beat's place in its bar. `first` is the evidence that a beat begins a bar,
/// and `strong` that it has the kick and not the snare. At a cost, a bar may be of another length.
Bars best_bars(const PerBeat& first, const PerBeat& strong, std::size_t metre) {
    constexpr double cost_of_odd_bar = 20;
    std::vector<double> scores(metre);
    std::vector<std::vector<std::size_t>> previous(first.size(), std::vector<std::size_t>(metre));
    for (std::size_t b = 0; b < first.size(); ++b) {
        const std::vector<double> before = scores;
        const auto best = static_cast<std::size_t>(std::ranges::max_element(before) - before.begin());
        for (std::size_t place = 0; place < metre; ++place) {
            const std::size_t usual = (place + metre - 1) % metre;
            previous[b][place] = before[best] - cost_of_odd_bar > before[usual] ? best : usual;
            const double stress = metre == 4 ? (place % 2 == 0 ? 1 : -1) : (place == 0 ? 1 : -0.5);
            scores[place] = std::max(before[best] - cost_of_odd_bar, before[usual]) + stress * strong[b] +
                            first[b] * ((place == 0 ? 1 : 0) - 1 / static_cast<double>(metre));
        }
    }
    Bars bars{std::ranges::max(scores), {}};
    std::size_t place = std::ranges::max_element(scores) - scores.begin();
    for (std::size_t b = first.size(); b-- > 0; place = previous[b][place])
        if (place == 0)
            bars.downbeats.push_back(b);
    std::ranges::reverse(bars.downbeats);
    return bars;
}

} // namespace

std::vector<std::size_t> find_downbeats(const MusicFeatures& features, const std::vector<Seconds>& beats) {
    if (beats.empty())
        return {};
    PerBeat first(beats.size());
    const auto add = [](PerBeat& sums, double weight, const PerBeat& evidence) {
        std::ranges::transform(sums, evidence, sums.begin(),
                               [&](double sum, double value) { return sum + weight * value; });
    };
    for (const auto& [span, of_harmony, of_bass] : {std::tuple{1, 0.5, 0.5}, {2, 1.0, 0.5}, {4, 0.5, 0.3}}) {
        add(first, of_harmony, harmonic_change(features.harmony, beats, span));
        add(first, of_bass, harmonic_change(features.bass_line, beats, span));
    }
    PerBeat bass_levels(beats.size());
    for (std::size_t b = 0; b < beats.size(); ++b)
        for (std::size_t t = frame_of_beat(beats, b, 1, features.frames());
             t < frame_of_beat(beats, b + 1, 1, features.frames()); ++t)
            bass_levels[b] += features.bass_level[t];
    add(first, 0.2, standardised(bass_levels, 0.1));
    const auto accented = accents(features, beats);
    add(first, 0.5, accented[MusicFeatures::bass]);
    add(first, 0.3, accented[MusicFeatures::kick]);
    PerBeat strong(beats.size());
    add(strong, 0.5, accented[MusicFeatures::kick]);
    add(strong, -0.5, accented[MusicFeatures::snare]);

    const Bars of_four = best_bars(first, strong, 4);
    const Bars of_three = best_bars(first, strong, 3);
    return (of_three.score > of_four.score + 0.1 * static_cast<double>(beats.size()) ? of_three : of_four)
        .downbeats;
}

} // namespace acousma
