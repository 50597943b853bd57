#include "analysis/sinusoids/smoothness.hpp"

#include <algorithm>

namespace acousma {

/// The paper's elliptic filter, equation 14.
void Roughness::HighPass::take(double value) {
    const double in = value - origin;
    const double out = 0.06 * in + state[0];
    state = {-0.2274 * in - 0.7358 * out + state[1], 0.335 * in - 1.0762 * out + state[2],
             -0.2274 * in - 0.554 * out + state[3], 0.06 * in - 0.2346 * out};
    energy += out * out;
}

std::optional<std::size_t> Roughness::smoothest(std::span<const std::vector<Peak>> frames,
                                                std::span<const double> hz, std::span<const double> amplitude,
                                                double reach_hz) const {
    constexpr std::size_t beam = 8;
    // The paper divides by 0.9 for each predicted peak. Predictions are smooth by their nature, so with
    // so small a price a partial would coast for ever.
    constexpr double price_of_prediction = 4;
    struct Way {
        Roughness roughness;
        std::optional<std::size_t> first;
        double price = 1;
    };
    // Each sum has a floor, or a way of constant amplitude would cost nothing whatever its frequency did.
    const auto cost = [&](const Way& way) {
        return way.price * (way.roughness.hz_.energy + square(reach_hz / 10)) *
               (way.roughness.amplitude_.energy + square(amplitude[0] / 20) + 1e-20);
    };
    std::vector<Way> ways{{*this, {}}};
    ways[0].roughness.hz_.energy = ways[0].roughness.amplitude_.energy = 0;
    for (std::size_t f = 0; f < frames.size(); ++f) {
        std::vector<Way> longer;
        const auto lowest = std::ranges::lower_bound(frames[f], hz[f] - reach_hz, {}, &Peak::hz);
        for (const Way& way : ways) {
            longer.push_back({way.roughness, way.first, way.price * price_of_prediction});
            longer.back().roughness.take(hz[f], amplitude[f]);
            for (auto peak = lowest; peak != frames[f].end() && peak->hz <= hz[f] + reach_hz; ++peak)
                if (peak->amplitude > 0) {
                    longer.push_back(
                        {way.roughness,
                         f == 0 ? std::optional<std::size_t>(peak - frames[f].begin()) : way.first,
                         way.price});
                    longer.back().roughness.take(peak->hz, peak->amplitude);
                }
        }
        std::ranges::sort(longer, {}, cost);
        ways.assign(longer.begin(),
                    longer.begin() + static_cast<std::ptrdiff_t>(std::min(beam, longer.size())));
    }
    return ways.front().first;
}

} // namespace acousma
