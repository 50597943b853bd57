#include "analysis/notes/grouping.hpp"

#include "analysis/sinusoids/predictors.hpp"

#include <algorithm>
#include <numeric>

namespace acousma {
namespace {

std::vector<double> centred(std::span<const double> values) {
    const double mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
    std::vector<double> result(values.size());
    std::ranges::transform(values, result.begin(), [mean](double value) { return value - mean; });
    return result;
}

/// The length of the error vector of 8.9.
double prediction_error(std::span<const double> values, std::span<const double> filter) {
    double sum = 0;
    for (std::size_t n = filter.size() - 1; n < values.size(); ++n)
        sum += square(std::inner_product(filter.begin(), filter.end(), values.first(n + 1).rbegin(), 0.0));
    return std::sqrt(sum);
}

} // namespace

std::vector<float> onset_measure(const Partials& partials, Seconds hop, std::size_t frames) {
    const auto reach = std::max(1L, std::lround(0.015 / hop.value));
    std::vector<float> born(frames);
    std::vector<float> sounding(frames, 1e-9F);
    for (const Partial& partial : partials.tracks) {
        const auto first = std::lround(partial.front().time / hop.value);
        const auto last = std::lround(partial.back().time / hop.value);
        double sum = 0;
        for (auto n = std::max(first, 0L); n <= std::min(last, std::ssize(born) - 1); ++n) {
            const double amplitude = interpolated(partial, static_cast<double>(n) * hop.value).amplitude;
            sum += amplitude;
            for (auto k = std::max(n - reach, 0L); k <= std::min(n + reach, std::ssize(born) - 1); ++k)
                sounding[k] += static_cast<float>(amplitude / static_cast<double>(2 * reach + 1));
        }
        for (auto k = std::max(first + 1 - reach, 0L); k <= std::min(first + 1 + reach, std::ssize(born) - 1);
             ++k)
            born[k] += static_cast<float>(sum / static_cast<double>(last - first + 1));
    }
    std::ranges::transform(born, sounding, born.begin(), std::divides());
    return born;
}

double evolution_dissimilarity(std::span<const double> a, std::span<const double> b) {
    constexpr std::size_t order = 4;
    const std::vector<double> p = centred(a);
    const std::vector<double> q = centred(b);
    const std::vector<double> p_filter = burg_filter(p, order);
    const std::vector<double> q_filter = burg_filter(q, order);
    return (prediction_error(p, q_filter) + prediction_error(q, p_filter)) /
           (1 + prediction_error(p, p_filter) + prediction_error(q, q_filter));
}

} // namespace acousma
