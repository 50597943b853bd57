#include "analysis/localisation/votes.hpp"

#include "analysis/localisation/evidence.hpp"

#include <numeric>

namespace acousma {
namespace {

constexpr std::size_t vote_count = 4000;
constexpr double most_impurity = 0.15;

std::vector<double> weigh(const Survey& survey) {
    std::vector<std::size_t> band_of(survey.bins);
    for (std::size_t bin = 1; bin < survey.bins; ++bin)
        band_of[bin] = static_cast<std::size_t>(3 * std::log2(static_cast<double>(bin)));

    std::vector<double> weights;
    std::vector<double> band_totals(band_of.back() + 1);
    for (const Observation& seen : survey.observations) {
        const bool usable = seen.impurity < most_impurity;
        weights.push_back(usable ? std::pow(seen.power, 0.1) / (seen.impurity + 0.003) : 0);
        band_totals[band_of[seen.bin]] += weights.back();
    }

    // Below 70 Hz a head gives hardly any cue, and above 6 kHz no two heads agree.
    std::vector<double> bin_factors(survey.bins);
    for (std::size_t bin = 1; bin < survey.bins; ++bin) {
        const double hz = survey.hz(bin);
        const double trust = 1 / ((1 + std::pow(70 / hz, 4)) * (1 + std::pow(hz / 6000, 6)));
        bin_factors[bin] = trust / std::pow(band_totals[band_of[bin]] + 1e-30, 0.7);
    }
    for (std::size_t i = 0; i < weights.size(); ++i)
        weights[i] *= bin_factors[survey.observations[i].bin];
    return weights;
}

/// A held note gives many peaks in one bin, which a room turns all alike. So they are not independent
/// evidence.
std::vector<double> discounted_by_bin(const Survey& survey, std::vector<double> weights) {
    std::vector<double> bins(survey.bins + 1);
    for (std::size_t i = 0; i < weights.size(); ++i)
        bins[survey.observations[i].bin] += weights[i];
    std::vector<double> factors(bins.size());
    for (std::size_t bin = 1; bin < bins.size(); ++bin)
        factors[bin] = std::pow(bins[bin] + 1e-30, -0.15);
    for (std::size_t i = 0; i < weights.size(); ++i)
        weights[i] *= factors[survey.observations[i].bin];
    return weights;
}

/// Systematic resampling: one index for each equal step along the cumulative weight. It is deterministic.
std::vector<std::size_t> resampled(std::span<const double> weights, std::size_t count) {
    const double step = std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(count);
    std::vector<std::size_t> indices;
    double owed = step / 2;
    for (std::size_t i = 0; i < weights.size() && step > 0; ++i) {
        owed += weights[i];
        while (owed >= step) {
            indices.push_back(i);
            owed -= step;
        }
    }
    return indices;
}

} // namespace

std::vector<Observation> draw_votes(const Survey& survey) {
    std::vector<Observation> votes;
    for (const std::size_t i : resampled(weigh(survey), vote_count))
        votes.push_back(survey.observations[i]);
    return votes;
}

TimedVotes draw_votes(const Evidence& evidence) {
    TimedVotes drawn;
    std::size_t moment = 0;
    for (const Survey* survey : {&evidence.peaks, &evidence.onsets}) {
        const std::vector<Observation>& seen = survey->observations;
        drawn.first_onset = drawn.votes.size();
        ++moment;
        std::size_t reached = 0;
        for (const std::size_t i :
             resampled(discounted_by_bin(*survey, weigh(*survey)), survey == &evidence.peaks ? 700 : 1600)) {
            for (; reached < i; ++reached) // an excerpt's peaks are listed from the lowest up
                moment += seen[reached + 1].bin <= seen[reached].bin ? 1 : 0;
            drawn.votes.push_back(seen[i]);
            drawn.moments.push_back(moment);
        }
    }
    return drawn;
}

} // namespace acousma
