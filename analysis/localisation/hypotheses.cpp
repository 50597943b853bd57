#include "analysis/localisation/hypotheses.hpp"

#include "analysis/localisation/support.hpp"
#include "spatial/head/head_model.hpp"

#include <numeric>

namespace acousma {
namespace {

float score_of(double likelihood_ratio) {
    constexpr double cap = 3;
    return static_cast<float>(std::min(std::log1p(likelihood_ratio), cap) / cap);
}

/// The measured heads give no data below 300 Hz. Heads differ less as the wavelength grows, so the spreads
/// are narrowed there. Otherwise a bass could not be told from its neighbours.
HeadCues cues_of_heads(double hz) {
    HeadCues head = head_cues(hz);
    const double lowness = std::min(hz / 300, 1.0);
    head.phase_spread *= square(lowness);
    head.level_spread_db *= lowness;
    return head;
}

/// Level and phase are Gaussian round the mean head's, more loosely towards the sides.
double likelihood_ratio(double level_db, double phase, const HeadCues& head, double sine) {
    const double looseness = 1 + 0.5 * (std::abs(sine) - 0.5);
    const double phase_spread = 0.6 * looseness * std::sqrt(head.phase_spread);
    const double level_spread = 0.8 * looseness * head.level_spread_db;
    const double turns = (phase - head.phase(sine)) / (2 * pi);
    const double distance = square((turns - std::round(turns)) * 2 * pi / phase_spread) +
                            square((level_db - head.level_db(sine)) / level_spread);
    constexpr double anywhere = 66; // the inverse density of a vote from no source in particular
    return anywhere * std::exp(-distance / 2) / (phase_spread * level_spread);
}

using Scores = std::vector<std::vector<float>>;

Scores binaural_scores(std::span<const Degrees> grid, const Survey& survey,
                       std::span<const Observation> votes) {
    std::vector<double> sines;
    for (const Degrees azimuth : grid)
        sines.push_back(std::sin(radians(azimuth)));
    Scores scores(grid.size(), std::vector<float>(votes.size()));
    for (std::size_t v = 0; v < votes.size(); ++v) {
        const HeadCues head = cues_of_heads(survey.hz(votes[v].bin));
        const double level_db = votes[v].level_db();
        const double phase = votes[v].phase();
        for (std::size_t g = 0; g < grid.size(); ++g)
            scores[g][v] = score_of(likelihood_ratio(level_db, phase, head, sines[g]));
    }
    return scores;
}

/// A vote from a dry source lies exactly at its pan position, and one from a reverberant source lies near it.
/// So there are two tolerances on the share of the vote's power that the position does not explain. They were
/// tuned together with `supported_count`, on the same mixes.
Scores panned_scores(std::span<const Degrees> grid, std::span<const Observation> votes) {
    constexpr double dry = 2e-5;
    constexpr double wet = 0.015;
    constexpr double dry_share = 0.15;
    Scores scores;
    for (const Degrees azimuth : grid) {
        const auto [left, right] = pan_gains(azimuth);
        std::ranges::transform(
            votes, scores.emplace_back(votes.size()).begin(),
            [&, pot = Covariance::of(left, right)](const Observation& vote) {
                const double miss = std::max(0.0, 1 - trace_of_product(vote.direction, pot));
                return static_cast<float>(std::lerp(wet / (wet + miss), dry / (dry + miss), dry_share));
            });
    }
    return scores;
}

} // namespace

Hypotheses::Hypotheses(const Survey& survey, std::span<const Observation> votes, Recording recording) {
    for (int step = -60; step <= 60; ++step)
        grid_.push_back(widest_azimuth(recording) * (step / 60.0));
    scores_ =
        recording == Recording::panned ? panned_scores(grid_, votes) : binaural_scores(grid_, survey, votes);
}

std::vector<Degrees> Hypotheses::best(std::size_t count) const {
    std::vector<Degrees> azimuths;
    for (const std::size_t g : choose(count))
        azimuths.push_back(grid_[g]);
    return azimuths;
}

std::size_t Hypotheses::likely_count(std::size_t most) const {
    Chosen chosen;
    std::vector<double> gains;
    double explained = 0;
    while (chosen.size() < most + 2) {
        grow(chosen);
        gains.push_back(fit(chosen) - explained);
        explained += gains.back();
    }
    return supported_count(gains);
}

double Hypotheses::fit(std::size_t count) const {
    return fit(choose(count));
}

Hypotheses::Chosen Hypotheses::choose(std::size_t count) const {
    Chosen chosen;
    while (chosen.size() < count)
        grow(chosen);
    return chosen;
}

/// Adds the direction that gains most, then lets each member move to its best place given the others.
void Hypotheses::grow(Chosen& chosen) const {
    chosen.push_back(best_addition(chosen));
    for (std::size_t turn = 0; turn < 2 * chosen.size(); ++turn) {
        chosen.erase(chosen.begin());
        chosen.push_back(best_addition(chosen));
    }
}

std::size_t Hypotheses::best_addition(const Chosen& others) const {
    constexpr std::size_t least_gap = 4; // grid steps: closer than this, two sources cannot be told apart
    const std::vector<float> without = vote_scores(others);
    std::size_t best = 0;
    float best_total = -1;
    for (std::size_t g = 0; g < grid_.size(); ++g) {
        if (std::ranges::any_of(others,
                                [&](std::size_t o) { return g + least_gap > o && o + least_gap > g; }))
            continue;
        const float total =
            std::transform_reduce(without.begin(), without.end(), scores_[g].begin(), 0.0F, std::plus(),
                                  [](float a, float b) { return std::max(a, b); });
        if (total > best_total) {
            best_total = total;
            best = g;
        }
    }
    return best;
}

std::vector<float> Hypotheses::vote_scores(const Chosen& chosen) const {
    std::vector<float> scores(scores_.front().size());
    for (const std::size_t g : chosen)
        for (std::size_t v = 0; v < scores.size(); ++v)
            scores[v] = std::max(scores[v], scores_[g][v]);
    return scores;
}

double Hypotheses::fit(const Chosen& chosen) const {
    const std::vector<float> scores = vote_scores(chosen);
    return std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(scores.size());
}

} // namespace acousma
