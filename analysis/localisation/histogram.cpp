#include "analysis/localisation/histogram.hpp"

#include "analysis/localisation/bin_azimuth.hpp"

namespace acousma {
namespace {

constexpr auto last_cell = static_cast<std::ptrdiff_t>(Histogram::cells) - 1;

/// The lowest weight between `peak` and the next higher cell that way; 0 if there is none.
double saddle_towards(const std::vector<double>& weights, std::ptrdiff_t peak, std::ptrdiff_t step) {
    double lowest = weights[peak];
    for (std::ptrdiff_t cell = peak + step; cell >= 0 && cell <= last_cell; cell += step) {
        if (weights[cell] > weights[peak])
            return lowest;
        lowest = std::min(lowest, weights[cell]);
    }
    return 0;
}

} // namespace

std::size_t Histogram::cell(Degrees azimuth) const {
    return std::lround((std::clamp(azimuth, -widest, widest) + widest) / cell_width());
}

Histogram Histogram::smoothed(Degrees deviation) const {
    const double width = deviation / cell_width();
    const auto reach = std::min(last_cell, static_cast<std::ptrdiff_t>(4 * width));
    const auto bell = [&](std::ptrdiff_t offset) {
        return std::exp(-square(static_cast<double>(offset) / width) / 2);
    };
    double area = 0;
    for (std::ptrdiff_t offset = -reach; offset <= reach; ++offset)
        area += bell(offset);

    Histogram result{widest};
    for (std::ptrdiff_t offset = -reach; offset <= reach; ++offset) {
        const double share = bell(offset) / area;
        for (std::ptrdiff_t cell = 0; cell <= last_cell; ++cell) {
            const std::ptrdiff_t to = cell + offset;
            result.weights[to < 0 ? -1 - to : std::min(to, 2 * last_cell + 1 - to)] += share * weights[cell];
        }
    }
    return result;
}

Histogram histogram_of(const Survey& survey, std::span<const Observation> votes, Recording recording) {
    Histogram histogram{widest_azimuth(recording)};
    for (const Observation& vote : votes) {
        const auto left = static_cast<float>(vote.direction.left);
        const auto right = static_cast<float>(vote.direction.right);
        const std::complex<float> cross(vote.direction.cross);
        const float lateral =
            recording == Recording::panned
                ? panned_lateral(std::max(left, 0.0F), std::max(right, 0.0F))
                : binaural_lateral(left, right, cross.real(), cross.imag(), BinHead::at(survey.hz(vote.bin)));
        const Degrees azimuth = azimuth_of_lateral(std::clamp(lateral, -1.0F, 1.0F), recording);
        histogram.weights[histogram.cell(azimuth)] += 1.0 / static_cast<double>(votes.size());
    }
    return histogram;
}

std::vector<HistogramPeak> peaks_of(const Histogram& histogram) {
    const std::vector<double>& weights = histogram.weights;
    std::vector<HistogramPeak> peaks;
    for (std::ptrdiff_t cell = 0; cell <= last_cell; ++cell) {
        if (weights[cell] <= (cell > 0 ? weights[cell - 1] : 0) ||
            (cell < last_cell && weights[cell] < weights[cell + 1]))
            continue;
        const double saddle = std::max(saddle_towards(weights, cell, -1), saddle_towards(weights, cell, 1));
        double weight = weights[cell] - saddle;
        for (const std::ptrdiff_t step : {-1, 1})
            for (std::ptrdiff_t c = cell + step; c >= 0 && c <= last_cell && weights[c] > saddle; c += step)
                weight += weights[c] - saddle;
        peaks.push_back({histogram.azimuth(cell), weights[cell], weight, saddle});
    }
    std::ranges::sort(peaks, std::greater(), &HistogramPeak::weight);
    return peaks;
}

} // namespace acousma
