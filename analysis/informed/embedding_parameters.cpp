#include "analysis/informed/embedding_parameters.hpp"

#include "analysis/informed/masking.hpp"
#include "audio/core/samples.hpp"

#include <numeric>

namespace acousma {
namespace {

/// Fits an all-pole filter to a power spectrum, by Levinson's recursion on its autocorrelation.
EmbeddingParameters::Filter all_pole_fit(std::span<const double> spectrum, Fft& fft) {
    const double highest = std::ranges::max(spectrum);
    std::ranges::transform(spectrum, fft.spectrum().begin(),
                           [&](double power) { return static_cast<float>(power / highest + 1e-5); });
    fft.inverse();
    EmbeddingParameters::Filter filter{};
    double error = fft.time()[0];
    for (std::size_t m = 0; m < filter.size(); ++m) {
        double rest = fft.time()[m + 1];
        for (std::size_t i = 0; i < m; ++i)
            rest -= filter[i] * fft.time()[m - i];
        const EmbeddingParameters::Filter old = filter;
        filter[m] = rest / error;
        for (std::size_t i = 0; i < m; ++i)
            filter[i] -= filter[m] * old[m - 1 - i];
        error *= 1 - square(filter[m]);
    }
    return filter;
}

/// Sets `filter`, and returns the largest variance of white noise that may go through it.
double shape_noise(std::span<const double> threshold, double most_power, const Masking& masking, Fft& fft,
                   EmbeddingParameters::Filter& filter) {
    const auto bands = masking.band_of_bin();
    std::vector<double> widths(threshold.size());
    for (const std::size_t band : bands)
        widths[band] += 1.0 / static_cast<double>(bands.size());
    // The capacity grows with the mean logarithm of the noise spectrum. So where the threshold would allow
    // more noise than the limit on total power, a flat spectrum is best.
    double ceiling = most_power;
    for (int round = 0; round < 8; ++round) {
        double total = 0;
        for (std::size_t b = 0; b < widths.size(); ++b)
            total += std::min(threshold[b], ceiling * widths[b]);
        ceiling *= most_power / total;
    }
    std::vector<double> wanted(bands.size());
    std::ranges::transform(bands, wanted.begin(),
                           [&](std::size_t b) { return std::min(threshold[b] / widths[b], ceiling); });
    filter = all_pole_fit(wanted, fft);

    std::ranges::fill(fft.time(), 0.0F);
    fft.time()[0] = -1;
    std::ranges::transform(filter, fft.time().begin() + 1,
                           [](double tap) { return static_cast<float>(tap); });
    fft.forward();
    std::vector<double> gains(widths.size());
    for (std::size_t bin = 0; bin < bands.size(); ++bin)
        gains[bands[bin]] += 1 / (std::norm(fft.spectrum()[bin]) * static_cast<double>(bands.size()));
    double variance = most_power / std::reduce(gains.begin(), gains.end());
    for (std::size_t b = 0; b < gains.size(); ++b)
        variance = std::min(variance, threshold[b] / gains[b]);
    return variance;
}

} // namespace

std::vector<EmbeddingParameters> embedding_parameters(const Buffer& mix, std::size_t margin,
                                                      std::size_t frame, int rate, int deepest) {
    Masking masking(rate);
    Fft fft(masking.window());
    const std::size_t hop = masking.window() / 2;
    std::vector<EmbeddingParameters> embeddings;
    for (std::size_t first = margin; first + margin < mix.frames(); first += frame) {
        EmbeddingParameters& embedding = embeddings.emplace_back();
        const double power = (energy(mix[0].subspan(first, frame)) + energy(mix[1].subspan(first, frame))) /
                             static_cast<double>(2 * frame);
        double variance = INFINITY;
        for (std::size_t c = 0; c < 2; ++c) {
            std::vector<double> lowest; // over the frame, so that nothing is heard before an attack
            for (std::size_t centre = first; centre <= first + frame; centre += hop) {
                const auto now =
                    masking.threshold(masking.powers(mix[c], static_cast<Frames>(centre - hop)), {6});
                lowest.resize(now.size(), 1);
                std::ranges::transform(now, lowest, lowest.begin(),
                                       [](double a, double b) { return std::min(a / 4, b); });
            }
            variance = std::min(variance, shape_noise(lowest, power * square(amplitude({-46})) + 1e-15,
                                                      masking, fft, embedding.feedback[c]));
        }
        const auto depth = static_cast<int>(std::floor(std::log2(std::sqrt(12 * variance) * 32768)));
        embedding.depth = std::clamp(depth, 1, deepest);
    }
    return embeddings;
}

} // namespace acousma
