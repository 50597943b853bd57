#include "analysis/calibration/reverberation.hpp"

#include "analysis/calibration/band_pass.hpp"
#include "audio/core/samples.hpp"

#include <numeric>

namespace acousma {
namespace {

double mean_of(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The slope of the backward integral in decibels per slice, by least squares. `beyond` is the energy that
/// would have followed the last slice.
std::optional<double> decay_slope(std::span<const double> slices, double beyond) {
    std::vector<double> remaining(slices.size());
    std::inclusive_scan(slices.rbegin(), slices.rend(), remaining.rbegin(), std::plus(), beyond);
    std::vector<double> levels;
    for (const double left : remaining)
        if (const double level = 10 * std::log10(left / remaining[0] + 1e-30); level <= -5 && level >= -25)
            levels.push_back(level);
    if (levels.size() < 3 || remaining.back() > 0.01 * remaining[0])
        return std::nullopt;
    double moment = 0;
    double spread = 0;
    for (std::size_t i = 0; i < levels.size(); ++i) {
        const double from_middle = static_cast<double>(i) - static_cast<double>(levels.size() - 1) / 2;
        moment += from_middle * levels[i];
        spread += square(from_middle);
    }
    return moment < 0 ? std::optional(moment / spread) : std::nullopt;
}

} // namespace

std::optional<Seconds> reverberation_time(const Buffer& response, double rate, Seconds onset) {
    constexpr std::size_t noise_slices = 16;
    constexpr std::size_t run = 8; // slices that are judged against the noise together
    const Buffer middle = band_passed(response, rate, 354, 1414);
    const auto slice = static_cast<std::size_t>(0.005 * rate);
    std::vector<double> slices(middle.frames() / slice);
    for (std::size_t i = 0; i < slices.size(); ++i)
        for (std::size_t c = 0; c < middle.channels(); ++c)
            slices[i] += energy(middle[c].subspan(i * slice, slice));
    const std::size_t first =
        static_cast<std::size_t>(onset.value * rate) / slice + 3; // past the direct sound
    if (slices.size() < std::max(first + 2 * run, noise_slices))
        return std::nullopt;

    // In a reverberant hall the previous loudspeaker still rings at the start, and this one at the end.
    const double floor = std::min(mean_of(std::span(slices).first(noise_slices)),
                                  mean_of(std::span(slices).last(noise_slices)));
    std::size_t end = first + run;
    while (end + run <= slices.size() && mean_of(std::span(slices).subspan(end, run)) > 2 * floor)
        ++end;
    std::vector<double> tail(slices.begin() + static_cast<Frames>(first),
                             slices.begin() + static_cast<Frames>(end));
    for (double& here : tail)
        here = std::max(here - floor, 0.0);
    if (mean_of(tail) * static_cast<double>(tail.size()) < 0.005 * energy(middle.samples()))
        return std::nullopt;

    // The part of the decay that is hidden by the noise, or cut off, is assumed to have the same slope.
    std::optional<double> slope = decay_slope(tail, 0);
    for (int round = 0; round < 3 && slope; ++round) {
        const double ratio = std::pow(10, *slope / 10);
        slope =
            decay_slope(tail, mean_of(std::span(tail).last(run)) * std::pow(ratio, run / 2.0) / (1 - ratio));
    }
    return slope ? std::optional(Seconds{-60 / *slope * static_cast<double>(slice) / rate}) : std::nullopt;
}

} // namespace acousma
