#include "audio/partials/pruning.hpp"

#include <algorithm>
#include <map>

namespace acousma {
namespace {

std::size_t silence_masked(std::vector<Breakpoint*>& points) {
    const std::vector<Decibels> masks = masks_over(points);
    std::size_t silenced = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
        if (decibels(points[i]->amplitude) < masks[i]) {
            points[i]->amplitude = 0;
            ++silenced;
        }
    return silenced;
}

} // namespace

/// A mask is a triangle 10 dB under its partial, falling 27 dB a Bark downwards and 15 upwards. So the
/// highest mask at each partial comes from one sweep each way.
std::vector<Decibels> masks_over(std::span<Breakpoint*> points) {
    std::ranges::sort(points, {}, [](const Breakpoint* point) { return point->hz; });
    std::vector<Decibels> masks(points.size());
    std::ranges::transform(points, masks.begin(),
                           [](const Breakpoint* point) { return hearing_threshold(point->hz); });
    const auto sweep = [&](double slope, auto index_of) {
        double mask = -1000;
        double bark = 0;
        for (std::size_t step = 0; step < points.size(); ++step) {
            const std::size_t i = index_of(step);
            mask -= slope * std::abs(bark_of(points[i]->hz) - bark);
            bark = bark_of(points[i]->hz);
            mask = std::max(mask, decibels(points[i]->amplitude).value - 10);
            masks[i] = std::max(masks[i], Decibels{mask});
        }
    };
    sweep(15, [](std::size_t step) { return step; });
    sweep(27, [&](std::size_t step) { return points.size() - 1 - step; });
    return masks;
}

double bark_of(double hz) {
    return hz <= 500 ? hz / 100 : 9 + 4 * std::log2(hz / 1000);
}

Decibels hearing_threshold(double hz) {
    const double khz = std::max(hz, 10.0) / 1000;
    return {3.64 * std::pow(khz, -0.8) - 6.5 * std::exp(-0.6 * square(khz - 3.3)) +
            1e-3 * square(square(khz)) - 96};
}

double prune_inaudible(Partials& partials) {
    std::map<double, std::vector<Breakpoint*>> instants;
    double total = 0;
    for (Partial& partial : partials.tracks)
        for (Breakpoint& point : partial)
            if (point.amplitude > 0) {
                instants[point.time].push_back(&point);
                ++total;
            }
    double silenced = 0;
    for (auto& [time, points] : instants)
        silenced += static_cast<double>(silence_masked(points));
    std::erase_if(partials.tracks, [](const Partial& partial) { return energy_of(partial) == 0; });
    return silenced / std::max(total, 1.0);
}

} // namespace acousma
