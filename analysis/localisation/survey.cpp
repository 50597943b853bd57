#include "analysis/localisation/survey.hpp"

#include "analysis/localisation/evidence.hpp"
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

/// This and the frames of the onsets were tuned on 400 mixes of tests/bench/hard_mixes.py.
constexpr double weight_of_past = 0.3;

/// How excerpts are looked at.
struct Framing {
    std::size_t shortening;          // the standard window over this one
    std::span<const double> earlier; // windows by which the frames of the past precede the middle one
};

std::vector<Covariance> covariances_at(const Buffer& excerpt, Frames start, Stft& stft, std::size_t bins) {
    const auto spectrum = stft.analyse(excerpt[0], start);
    const std::vector<Complex> left(spectrum.begin(), spectrum.end());
    const auto right = stft.analyse(excerpt[1], start);
    std::vector<Covariance> covariances(bins);
    for (std::size_t bin = 0; bin < bins; ++bin)
        covariances[bin] = Covariance::of(left[bin], right[bin]);
    return covariances;
}

/// The peaks of the middle of the last three frames, each measured over its neighbours in time and frequency.
std::vector<Observation> observe(const Buffer& excerpt, Stft& stft, const Framing& framing,
                                 std::size_t first_bin, std::size_t end_bin) {
    const auto middle = static_cast<Frames>(excerpt.frames() - stft.window() - stft.hop());
    const std::vector<Covariance> now = covariances_at(excerpt, middle, stft, end_bin + 1);
    std::vector<Covariance> sums = now;
    for (const Frames side : {-1, 1})
        std::ranges::transform(
            sums, covariances_at(excerpt, middle + side * static_cast<Frames>(stft.hop()), stft, sums.size()),
            sums.begin(), std::plus());
    std::vector<double> past(sums.size());
    for (const double windows : framing.earlier) {
        const Frames start = middle - std::lround(windows * static_cast<double>(stft.window()));
        std::ranges::transform(past, covariances_at(excerpt, start, stft, past.size()), past.begin(),
                               [](double power, const Covariance& then) { return power + then.trace(); });
    }

    std::vector<Observation> peaks;
    const double loudest = std::ranges::max(now, {}, &Covariance::trace).trace();
    for (std::size_t bin = first_bin; bin < end_bin; ++bin) {
        const double power = now[bin].trace();
        if (power <= now[bin - 1].trace() || power <= now[bin + 1].trace() || power < 1e-8 * loudest)
            continue;
        const Covariance local = sums[bin - 1] + sums[bin] + sums[bin + 1];
        const double lingering = (past[bin - 1] + past[bin] + past[bin + 1]) / local.trace();
        peaks.push_back({bin * framing.shortening, local.with_diffuseness(0),
                         local.diffuseness() + weight_of_past * lingering, local.trace()});
    }
    return peaks;
}

Survey survey_by(const Framing& framing, const Clip& recording, const Progress& progress) {
    const std::size_t standard = standard_window(recording.rate());
    const std::size_t window = standard / framing.shortening;
    const std::size_t hop = window / Stft::overlap;
    Survey result;
    result.hz_per_bin = recording.rate() / static_cast<double>(standard);
    result.bins = std::min(standard / 2, static_cast<std::size_t>(highest_hz / result.hz_per_bin));
    const auto first_bin =
        static_cast<std::size_t>(std::ceil(lowest_surveyed_hz / result.hz(framing.shortening)));

    const auto length = static_cast<std::size_t>(recording.frames());
    const std::size_t moments = std::clamp<std::size_t>(length / hop, 1, most_moments);
    const std::size_t present = window + (frames_per_moment - 1) * hop;
    const std::size_t before =
        framing.earlier.empty() ? 0 : std::lround(framing.earlier.back() * static_cast<double>(window));
    std::vector<std::vector<Observation>> found(moments);
    parallel_for((moments + moments_per_task - 1) / moments_per_task, [&](std::size_t task) {
        Stft stft(window);
        Buffer excerpt(2, before + present);
        const std::size_t end = std::min(moments, (task + 1) * moments_per_task);
        for (std::size_t moment = task * moments_per_task; moment < end; ++moment) {
            const auto centre = static_cast<Frames>((2 * moment + 1) * length / (2 * moments));
            recording.read(centre - static_cast<Frames>(before + present / 2), excerpt);
            found[moment] = observe(excerpt, stft, framing, first_bin, result.bins / framing.shortening);
        }
        progress.report(static_cast<double>(end) / static_cast<double>(moments));
    });
    for (const auto& peaks : found)
        result.observations.insert(result.observations.end(), peaks.begin(), peaks.end());
    return result;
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
    return survey_by({1, {}}, recording, progress);
}

Evidence evidence_of(const Clip& recording, const Progress& progress) {
    constexpr std::array earlier{0.75, 2.0};
    // Shorter frames catch strokes and syllables. Longer ones resolve notes, and hold a wide pair's delay.
    Evidence evidence{survey(recording, progress.part(0, 0.5)),
                      survey_by({2, earlier}, recording, progress.part(0.5, 0.8))};
    std::ranges::copy(survey_by({4, earlier}, recording, progress.part(0.8, 1)).observations,
                      std::back_inserter(evidence.onsets.observations));
    return evidence;
}

} // namespace acousma
