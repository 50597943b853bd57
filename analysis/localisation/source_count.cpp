#include "analysis/localisation/source_count.hpp"

#include "analysis/localisation/locate.hpp"

#include <numeric>

namespace acousma {
namespace {

/// The last is taken to be false, and so shows what chance gains.
constexpr std::size_t usual_candidates = most_sources_unasked + 2;

/// A candidate between these leaves the count in doubt. On 286 hard mixes, that covers half of the wrong
/// counts and a tenth of the right ones. Most wrong counts are too low.
constexpr double least_doubtful = 0.15;
constexpr double most_doubtful = 0.6;

using Shares = std::vector<double>; // one for each vote

double sum_of_shares(std::span<const double> shares) {
    return std::accumulate(shares.begin(), shares.end(), 1e-3);
}

/// How many groups the shares come from, as the inverse of Simpson's index.
double effective_groups(const Shares& shares, const std::function<std::size_t(std::size_t)>& group_of) {
    std::vector<double> groups;
    for (std::size_t v = 0; v < shares.size(); ++v) {
        groups.resize(std::max(groups.size(), group_of(v) + 1));
        groups[group_of(v)] += shares[v];
    }
    return square(sum_of_shares(groups)) /
           std::inner_product(groups.begin(), groups.end(), groups.begin(), 1e-6);
}

/// The log of how much more often than by chance two sets of votes are cast together, in different bins.
double coincidence(const Shares& a, const Shares& b, const TimedVotes& timed) {
    double together = 0;
    double pairs = 0;
    for (std::size_t v = 0; v < a.size(); ++v)
        for (std::size_t w = v + 1; w < a.size() && timed.moments[w] == timed.moments[v]; ++w)
            if (timed.votes[w].bin != timed.votes[v].bin) {
                together += (a[v] * b[w] + a[w] * b[v]) / 2;
                pairs += 1;
            }
    const double by_chance =
        pairs * sum_of_shares(a) * sum_of_shares(b) / square(static_cast<double>(a.size()));
    return std::log((together + 0.5) / (by_chance + 0.5));
}

/// Where a candidate's gain comes from, beside all the votes.
void add_origin_features(const Shares& gains, const TimedVotes& timed, double hz_per_bin,
                         Features& features) {
    const auto mean_of = [&](const std::function<double(const Observation&)>& value) {
        double own = 0;
        double all = 0;
        for (std::size_t v = 0; v < gains.size(); ++v) {
            const double here = value(timed.votes[v]);
            own += gains[v] * here;
            all += here;
        }
        features.insert(features.end(),
                        {own / sum_of_shares(gains),
                         own / sum_of_shares(gains) - all / static_cast<double>(gains.size())});
    };
    const auto octave_of = [&](const Observation& vote) {
        return std::log2(hz_per_bin * static_cast<double>(vote.bin) / 1000);
    };
    mean_of(octave_of);
    mean_of([](const Observation& vote) { return std::log(vote.impurity + 0.003); });
    mean_of([&](const Observation& vote) { return std::log10(vote.power) + 0.6 * octave_of(vote); });
    features.erase(features.end() - 2); // the level of the whole recording says nothing

    std::array<double, 8> in_octave{};
    std::array<double, 8> votes_in_octave{};
    for (std::size_t v = 0; v < gains.size(); ++v) {
        const auto octave = static_cast<std::size_t>(std::clamp(octave_of(timed.votes[v]) + 4.5, 0.0, 7.0));
        in_octave[octave] += gains[v];
        votes_in_octave[octave] += 1;
    }
    std::ranges::transform(in_octave, votes_in_octave, in_octave.begin(),
                           [](double gain, double votes) { return std::log((gain + 0.2) / (votes + 30)); });
    std::ranges::sort(in_octave);
    features.insert(features.end(),
                    {in_octave[7], in_octave[6], in_octave[4],
                     sum_of_shares(std::span(gains).subspan(timed.first_onset)) / sum_of_shares(gains),
                     std::log(effective_groups(gains, [&](std::size_t v) { return timed.votes[v].bin / 4; })),
                     std::log(effective_groups(gains, [&](std::size_t v) { return timed.moments[v]; })),
                     coincidence(gains, gains, timed)});
}

/// By how much a place's own votes outnumber those of the places round it, with no others chosen.
double prominence(const CandidateGrid& grid, std::size_t place) {
    const auto total = [&](std::size_t at) {
        return std::accumulate(grid.scores[at].begin(), grid.scores[at].end(), 1000U);
    };
    unsigned highest = 1000;
    for (std::size_t other = 0; other < grid.scores.size(); ++other)
        if (const double distance = grid.distance(place, other); distance >= 0.7 && distance < 1.3)
            highest = std::max(highest, total(other));
    return std::log(static_cast<double>(total(place)) / highest);
}

} // namespace

JudgedCandidates::JudgedCandidates(
    const CandidateGrid& grid, const TimedVotes& votes, double hz_per_bin, std::size_t at_least,
    const std::function<Features(std::size_t, std::span<const std::size_t>)>& describe,
    const Perceptron& judge) {
    const std::vector<SourceCandidate> found = find_candidates(grid, std::max(at_least, usual_candidates));
    const auto log_gain = [&](std::size_t k) {
        return std::log(found[std::min(k, found.size() - 1)].gain + 1e-4);
    };
    Shares explained(votes.votes.size());
    std::vector<Shares> earlier_gains;
    std::vector<std::size_t> earlier;
    for (std::size_t k = 0; k < found.size(); ++k) {
        const std::size_t place = found[k].place;
        const double explained_before = sum_of_shares(explained) / static_cast<double>(explained.size());
        Shares gains(explained.size());
        double closeness = 0; // of the votes that it gains
        double taken = 0;     // what earlier candidates had explained of those
        for (std::size_t v = 0; v < gains.size(); ++v) {
            const double score = static_cast<double>(grid.scores[place][v]) / CandidateGrid::full_score;
            gains[v] = std::max(score - explained[v], 0.0);
            closeness += gains[v] * score;
            taken += gains[v] * explained[v];
            explained[v] += gains[v];
        }
        double nearest = 30;
        double most_coincidence = -1.5;
        for (std::size_t j = 0; j < k; ++j) {
            nearest = std::min(nearest, grid.distance(place, earlier[j]));
            if (found[j].gain > 1.5 * found[k].gain || j == 0)
                most_coincidence = std::max(most_coincidence, coincidence(gains, earlier_gains[j], votes));
        }
        Features features = describe(place, earlier);
        features.insert(features.end(),
                        {log_gain(k), log_gain(0), log_gain(k - std::min<std::size_t>(k, 1)), log_gain(k + 1),
                         log_gain(k + 2), log_gain(usual_candidates - 1),
                         std::log(sum_of_shares(gains) / static_cast<double>(gains.size()) + 1e-4),
                         std::log(found[k].contrast), explained_before, closeness / sum_of_shares(gains),
                         taken / sum_of_shares(gains), std::log(nearest + 0.1), most_coincidence,
                         prominence(grid, place)});
        add_origin_features(gains, votes, hz_per_bin, features);
        entries.push_back({found[k], features, judge.probabilities(features)[1]});
        earlier.push_back(place);
        earlier_gains.push_back(std::move(gains));
    }
}

std::size_t JudgedCandidates::likely_count() const {
    const auto likely =
        std::ranges::count_if(entries, [](const Entry& entry) { return entry.probability > 0.5; });
    return std::clamp<std::size_t>(likely, 1, most_sources_unasked);
}

std::optional<std::size_t> JudgedCandidates::rival_count() const {
    std::vector<double> ranked(entries.size());
    std::ranges::transform(entries, ranked.begin(), &Entry::probability);
    std::ranges::sort(ranked, std::greater());
    const std::size_t count = likely_count();
    if (count > 1 && ranked[count - 1] < most_doubtful && 1 - ranked[count - 1] > ranked[count])
        return count - 1;
    return ranked[count] > least_doubtful ? std::optional(count + 1) : std::nullopt;
}

std::vector<std::size_t> JudgedCandidates::likeliest_places(std::size_t count) const {
    std::vector<Entry> ranked = entries;
    std::ranges::stable_sort(ranked, std::greater(), &Entry::probability);
    std::vector<std::size_t> places;
    for (const Entry& entry : std::span(ranked).first(count))
        places.push_back(entry.candidate.place);
    return places;
}

} // namespace acousma
