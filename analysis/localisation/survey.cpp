#include "analysis/localisation/survey.hpp"

#include "audio/core/parallel.hpp"
#include "audio/spectrum/stft.hpp"

#include <array>

namespace acousma {
namespace {

constexpr std::size_t most_moments = 512;
constexpr std::size_t frames_per_moment = 3;
constexpr std::size_t moments_per_task = 16;
constexpr double lowest_surveyed_hz = 30;
constexpr double highest_hz = 16000;

/// The peaks of the middle frame of `excerpt`, each measured over its neighbours in time and frequency.
std::vector<Observation> observe(const Buffer& excerpt, Stft& stft, std::size_t first_bin,
                                 std::size_t end_bin) {
    std::vector<Covariance> sums(end_bin + 1);
    std::vector<double> middle_power(end_bin + 1);
    std::vector<Complex> left(stft.bins());
    for (std::size_t frame = 0; frame < frames_per_moment; ++frame) {
        const auto start = static_cast<Frames>(frame * stft.hop());
        std::ranges::copy(stft.analyse(excerpt[0], start), left.begin());
        const auto right = stft.analyse(excerpt[1], start);
        for (std::size_t bin = 0; bin <= end_bin; ++bin) {
            const Covariance here = Covariance::of(left[bin], right[bin]);
            sums[bin] += here;
            if (frame == frames_per_moment / 2)
                middle_power[bin] = here.trace();
        }
    }

    std::vector<Observation> peaks;
    const double loudest = *std::ranges::max_element(middle_power);
    for (std::size_t bin = first_bin; bin < end_bin; ++bin) {
        const double power = middle_power[bin];
        if (power <= middle_power[bin - 1] || power <= middle_power[bin + 1] || power < 1e-8 * loudest)
            continue;
        const Covariance local = sums[bin - 1] + sums[bin] + sums[bin + 1];
        peaks.push_back({bin, local.with_diffuseness(0), local.diffuseness(), local.trace()});
    }
    return peaks;
}

} // namespace

double Observation::level_db() const {
    constexpr double floor = 1e-8;
    return 10 * std::log10((direction.left + floor) / (direction.right + floor));
}

double Observation::phase() const {
    return std::arg(direction.cross);
}

std::size_t standard_window(int rate) {
    return nearest_power_of_two(0.093 * rate);
}

Survey survey(const Clip& recording, const Progress& progress) {
    const std::size_t window = standard_window(recording.rate());
    const std::size_t hop = window / Stft::overlap;
    Survey result;
    result.hz_per_bin = recording.rate() / static_cast<double>(window);
    result.bins = std::min(window / 2, static_cast<std::size_t>(highest_hz / result.hz_per_bin));
    const auto first_bin = static_cast<std::size_t>(std::ceil(lowest_surveyed_hz / result.hz_per_bin));

    const auto length = static_cast<std::size_t>(recording.frames());
    const std::size_t moments = std::clamp<std::size_t>(length / hop, 1, most_moments);
    const std::size_t excerpt_length = window + (frames_per_moment - 1) * hop;
    std::vector<std::vector<Observation>> found(moments);
    parallel_for((moments + moments_per_task - 1) / moments_per_task, [&](std::size_t task) {
        Stft stft(window);
        Buffer excerpt(2, excerpt_length);
        const std::size_t end = std::min(moments, (task + 1) * moments_per_task);
        for (std::size_t moment = task * moments_per_task; moment < end; ++moment) {
            const auto centre = static_cast<Frames>((2 * moment + 1) * length / (2 * moments));
            recording.read(centre - static_cast<Frames>(excerpt_length / 2), excerpt);
            found[moment] = observe(excerpt, stft, first_bin, result.bins);
        }
        progress.report(static_cast<double>(end) / static_cast<double>(moments));
    });
    for (const auto& peaks : found)
        result.observations.insert(result.observations.end(), peaks.begin(), peaks.end());
    return result;
}

} // namespace acousma
