#include "analysis/localisation/direction_scorer.hpp"

#include <algorithm>
#include <numeric>

namespace acousma {

DirectionScorer::Point DirectionScorer::Point::of(Decibels level, double phase) {
    const auto [left, right] = ChannelCues{.level = level}.gains();
    const std::complex<float> cross(std::polar(2 * left * right, phase));
    return {static_cast<float>(square(left) - square(right)), cross.real(), cross.imag()};
}

DirectionScorer::DirectionScorer(const Survey& survey, std::span<const Observation> votes,
                                 const ChannelCues& fault) {
    constexpr std::size_t enough = 1200;
    for (std::size_t v = 0; v < votes.size(); v += std::max<std::size_t>(1, votes.size() / enough)) {
        const double hz = survey.hz(votes[v].bin);
        points_.push_back(Point::of({votes[v].level_db()}, votes[v].phase() - fault.phase(hz)));
        frequencies_.push_back(static_cast<float>(hz));
    }
    explained_.resize(points_.size());
}

std::size_t DirectionScorer::best_of(std::span<const Scores> candidates) const {
    std::vector<float> totals;
    for (const Scores& candidate : candidates)
        totals.push_back(std::transform_reduce(candidate.begin(), candidate.end(), explained_.begin(), 0.0F,
                                               std::plus(), [](float a, float b) { return std::max(a, b); }));
    return std::ranges::max_element(totals) - totals.begin();
}

double DirectionScorer::accept(const Scores& source) {
    double gain = 0;
    for (std::size_t v = 0; v < source.size(); ++v) {
        gain += std::max(source[v] - explained_[v], 0.0F);
        explained_[v] = std::max(source[v], explained_[v]);
    }
    return gain / static_cast<double>(source.size());
}

} // namespace acousma
