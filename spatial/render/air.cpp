#include "spatial/render/air.hpp"

#include "audio/spectrum/minimum_phase.hpp"
#include "spatial/geometry/direction.hpp"

#include <algorithm>
#include <numeric>

namespace acousma {

Decibels air_absorption_per_metre(double hz, const Atmosphere& air) {
    const double kelvin = air.celsius + 273.15;
    const double warmth = kelvin / 293.15;
    const double pressure = air.kilopascals / 101.325;
    const double saturation = std::pow(10.0, 4.6151 - 6.8346 * std::pow(273.16 / kelvin, 1.261));
    const double vapour = air.humidity_percent * saturation / pressure; // molar per cent

    // The relaxation frequencies of oxygen and nitrogen.
    const double oxygen = pressure * (24 + 40400 * vapour * (0.02 + vapour) / (0.391 + vapour));
    const double nitrogen =
        pressure / std::sqrt(warmth) * (9 + 280 * vapour * std::exp(-4.17 * (std::cbrt(1 / warmth) - 1)));
    const double relaxation = 0.01275 * std::exp(-2239.1 / kelvin) / (oxygen + hz * hz / oxygen) +
                              0.1068 * std::exp(-3352 / kelvin) / (nitrogen + hz * hz / nitrogen);
    return {8.686 * hz * hz *
            (1.84e-11 * std::sqrt(warmth) / pressure + std::pow(warmth, -2.5) * relaxation)};
}

AirFilters::AirFilters(int rate, std::size_t taps) {
    constexpr Decibels deepest{60}; // asking for more would only lengthen the filter
    Fft fft(16 * taps);
    std::vector<Decibels> per_metre;
    per_metre.reserve(fft.bins());
    for (std::size_t bin = 0; bin < fft.bins(); ++bin)
        per_metre.push_back(
            air_absorption_per_metre(static_cast<double>(bin) * rate / static_cast<double>(fft.size())));

    for (Metres length{0}; lengths_.empty() || lengths_.back() < furthest_distance;
         length = length * 1.25 + Metres{1}) {
        for (std::size_t bin = 0; bin < fft.bins(); ++bin)
            fft.spectrum()[bin] = amplitude(-std::min(per_metre[bin] * length.value, deepest));
        make_minimum_phase(fft);
        fft.inverse();
        std::vector<float> filter(taps);
        std::copy_n(fft.time().begin(), taps, filter.begin());
        const float sum = std::accumulate(filter.begin(), filter.end(), 0.0F);
        for (float& tap : filter)
            tap /= sum;
        lengths_.push_back(length);
        filters_.push_back(std::move(filter));
    }
}

void AirFilters::filter(Metres length, std::span<float> taps) const noexcept {
    const std::size_t above =
        std::ranges::upper_bound(lengths_.begin() + 1, lengths_.end() - 1, length) - lengths_.begin();
    const auto share =
        static_cast<float>((length - lengths_[above - 1]) / (lengths_[above] - lengths_[above - 1]));
    for (std::size_t i = 0; i < taps.size(); ++i)
        taps[i] = std::lerp(filters_[above - 1][i], filters_[above][i], share);
}

} // namespace acousma
