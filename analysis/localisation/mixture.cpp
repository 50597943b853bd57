#include "analysis/localisation/mixture.hpp"

namespace acousma {

double Gaussian::log_density(Degrees azimuth) const {
    return std::log(weight / (deviation.value * std::sqrt(2 * pi))) -
           square((azimuth - mean) / deviation) / 2;
}

std::vector<double> posteriors(std::span<const Gaussian> mixture, Degrees azimuth) {
    std::vector<double> shares;
    for (const Gaussian& source : mixture)
        shares.push_back(source.log_density(azimuth));
    const double largest = *std::ranges::max_element(shares);
    double total = 0;
    for (double& share : shares)
        total += share = std::exp(share - largest);
    for (double& share : shares)
        share /= total;
    return shares;
}

std::vector<Gaussian> fit_mixture(const Histogram& histogram, std::span<const Degrees> starts,
                                  Degrees largest_shift) {
    constexpr int rounds = 40;
    constexpr double least_weight = 1e-3;
    std::vector<Gaussian> mixture;
    for (const Degrees start : starts)
        mixture.push_back({1.0 / static_cast<double>(starts.size()), start, histogram.widest * 0.1});

    for (int round = 0; round < rounds; ++round) {
        struct Moments {
            double weight = 0;
            double first = 0;
            double second = 0;
        };
        std::vector<Moments> sums(mixture.size());
        for (std::size_t cell = 0; cell < Histogram::cells; ++cell) {
            const Degrees azimuth = histogram.azimuth(cell);
            const std::vector<double> shares = posteriors(mixture, azimuth);
            for (std::size_t k = 0; k < mixture.size(); ++k) {
                const double weight = histogram.weights[cell] * shares[k];
                sums[k].weight += weight;
                sums[k].first += weight * azimuth.value;
                sums[k].second += weight * square(azimuth.value);
            }
        }
        for (std::size_t k = 0; k < mixture.size(); ++k) {
            mixture[k].weight = std::max(sums[k].weight, least_weight); // 7.30
            if (sums[k].weight < least_weight)
                continue;
            const double centre = sums[k].first / sums[k].weight; // 7.31
            mixture[k].mean =
                std::clamp(Degrees{centre}, starts[k] - largest_shift, starts[k] + largest_shift);
            const double variance = // 7.32
                sums[k].second / sums[k].weight - square(centre) + square(centre - mixture[k].mean.value);
            mixture[k].deviation = {std::sqrt(std::max(variance, square(histogram.cell_width().value)))};
        }
    }
    return mixture;
}

} // namespace acousma
