#include "analysis/localisation/candidates.hpp"

#include "audio/core/vectorised.hpp"

#include <algorithm>

namespace acousma {
namespace {

ACOUSMA_VECTORISED unsigned total_gain(std::span<const std::uint8_t> scores,
                                       std::span<const std::uint8_t> explained) noexcept {
    unsigned sum = 0;
    for (std::size_t v = 0; v < scores.size(); ++v)
        sum += std::abs(std::max(scores[v], explained[v]) - explained[v]);
    return sum;
}

/// What each place would gain beside `others`; -1 where it is too near one of them, or not `wanted`.
std::vector<float> gains_beside(const CandidateGrid& grid, std::span<const std::size_t> others,
                                const std::function<bool(std::size_t)>& wanted) {
    CandidateGrid::Scores explained(grid.scores.front().size());
    for (const std::size_t other : others)
        std::ranges::transform(explained, grid.scores[other], explained.begin(), std::ranges::max);
    std::vector<float> gains(grid.scores.size(), -1);
    for (std::size_t place = 0; place < gains.size(); ++place)
        if (wanted(place) &&
            std::ranges::none_of(others, [&](std::size_t other) { return grid.distance(place, other) < 1; }))
            gains[place] = static_cast<float>(total_gain(grid.scores[place], explained)) /
                           CandidateGrid::full_score / static_cast<float>(explained.size());
    return gains;
}

} // namespace

void settle(const CandidateGrid& grid, std::span<std::size_t> places) {
    for (std::size_t turn = 0; turn < places.size(); ++turn) {
        const std::vector<float> gains = gains_beside(grid, places.subspan(1), [&](std::size_t place) {
            return grid.distance(place, places.front()) < 1;
        });
        if (const auto best = std::ranges::max_element(gains); *best > 0)
            places.front() = best - gains.begin();
        std::rotate(places.begin(), places.begin() + 1, places.end());
    }
}

std::vector<SourceCandidate> find_candidates(const CandidateGrid& grid, std::size_t count) {
    std::vector<SourceCandidate> found;
    std::vector<std::size_t> places;
    while (places.size() < count) {
        std::vector<float> gains = gains_beside(grid, places, [](std::size_t) { return true; });
        for (const std::size_t taken : places) // if the grid is full, any other place will do
            gains[taken] = -2;
        places.push_back(std::ranges::max_element(gains) - gains.begin());
        const double gain = std::max(gains[places.back()], 0.0F);
        std::erase_if(gains, [](float offered) { return offered < 0; });
        std::ranges::sort(gains);
        found.push_back({0, gain, gains.empty() ? 1 : (gain + 1e-4) / (gains[gains.size() / 2] + 1e-4)});
        if (places.size() <= 5) // later ones are mostly false, and would only push the true ones aside
            settle(grid, places);
    }
    for (std::size_t k = 0; k < count; ++k)
        found[k].place = places[k];
    return found;
}

} // namespace acousma
