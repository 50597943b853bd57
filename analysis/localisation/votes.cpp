#include "analysis/localisation/votes.hpp"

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

} // namespace

std::vector<Observation> draw_votes(const Survey& survey) {
    // Systematic resampling: one vote for each equal step along the cumulative weight. It is deterministic.
    const std::vector<double> weights = weigh(survey);
    const double step = std::accumulate(weights.begin(), weights.end(), 0.0) / vote_count;
    std::vector<Observation> votes;
    double owed = step / 2;
    for (std::size_t i = 0; i < weights.size() && step > 0; ++i) {
        owed += weights[i];
        while (owed >= step) {
            votes.push_back(survey.observations[i]);
            owed -= step;
        }
    }
    return votes;
}

} // namespace acousma
