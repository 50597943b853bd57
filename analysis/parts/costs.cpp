#include "analysis/parts/costs.hpp"

#include "analysis/parts/part.hpp"

#include <limits>

namespace acousma {
namespace {

// These weights are only roughly tuned. They classify the songs of docs/figures.md as songs, with or without
// some of their stems, and its mixes of sources in distinct directions as not songs.

/// By chance, the mask variance of one excerpt can exceed that of the whole recording. For a single
/// instrument it reaches 0.19.
constexpr double weight_of_excerpt = 0.64;
constexpr double wide_part_leaked = 0.5; // the share of a wide central part that leaks between directions
// The error on a part at the side, where the network does not expect it.
constexpr double side_part_misplaced = 0.5;
constexpr double side_rest_leaked = 0.1; // the share of other sound at the side that leaks into the parts

constexpr auto rest_index = static_cast<std::size_t>(Part::rest);

double total_of(const PartStatistics& statistics) {
    double total = 1e-9;
    for (const PartStatistics::Direction& direction : statistics.directions)
        total += direction.share();
    return total;
}

} // namespace

double cost_of_whole(const PartStatistics::Direction& direction) {
    return std::max(direction.crowding, weight_of_excerpt * direction.crowding_when_sung);
}

double cost_of_directions(const Localisation& found, const PartStatistics& statistics) {
    // With two panned sources the unmixing is exact. Any wide sound then appears in both stems in opposite
    // phase, so their energies add up to more than the recording's.
    const double total = total_of(statistics);
    const bool wide = found.produced || total > 1.1;
    double cost = 0;
    for (std::size_t d = 0; d < statistics.directions.size(); ++d) {
        cost += std::min(cost_of_whole(statistics.directions[d]), cost_of_parts);
        for (std::size_t k = 0; wide && is_central(found.directions.azimuths[d]) && k < rest_index; ++k)
            cost += wide_part_leaked * statistics.directions[d].parts[k] / total *
                    (1 - statistics.images[k].trace());
    }
    return cost;
}

double cost_of_song(const Localisation& found, const PartStatistics& statistics) {
    if (found.directions.recording != Recording::panned)
        return std::numeric_limits<double>::infinity();
    double cost = 0;
    for (std::size_t d = 0; d < statistics.directions.size(); ++d)
        for (std::size_t k = 0; !is_central(found.directions.azimuths[d]) && k < part_count; ++k)
            cost += statistics.directions[d].parts[k] *
                    (k == rest_index ? side_rest_leaked : side_part_misplaced);
    return cost_of_parts + cost / total_of(statistics);
}

} // namespace acousma
