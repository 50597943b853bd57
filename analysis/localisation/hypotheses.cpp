#include "analysis/localisation/hypotheses.hpp"

#include "analysis/localisation/grids.hpp"
#include "analysis/localisation/support.hpp"

#include <numeric>

namespace acousma {
namespace {

using Scores = std::vector<std::vector<float>>;

Scores binaural_scores(const Survey& survey, std::span<const Observation> votes) {
    Scores scores;
    for (const HeadGrid grid(survey, votes); const CandidateGrid::Scores& place : grid.scores)
        std::ranges::transform(place, scores.emplace_back(votes.size()).begin(),
                               [](float score) { return score / CandidateGrid::full_score; });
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
    scores_ = recording == Recording::panned ? panned_scores(grid_, votes) : binaural_scores(survey, votes);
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
