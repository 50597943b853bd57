#include "audio/filters/true_peak.hpp"

#include "audio/core/computed_clip.hpp"
#include "audio/core/samples.hpp"
#include "audio/core/weighted_rows.hpp"

#include <array>
#include <numbers>

namespace acousma {
namespace {

constexpr std::size_t oversampling = 4;
constexpr std::size_t limiter_step = 64; // frames

using SincTaps = std::array<float, 2 * true_peak_margin>;

/// A sinc under a Hann window, for each place between two samples.
const std::array<SincTaps, oversampling - 1> sinc_phases = [] {
    std::array<SincTaps, oversampling - 1> phases{};
    for (std::size_t phase = 1; phase < oversampling; ++phase)
        for (std::size_t tap = 0; tap < 2 * true_peak_margin; ++tap) {
            const double x = std::numbers::pi * (static_cast<double>(tap + 1) - true_peak_margin -
                                                 static_cast<double>(phase) / oversampling);
            phases[phase - 1][tap] =
                static_cast<float>(std::sin(x) / x * (0.5 + 0.5 * std::cos(x / true_peak_margin)));
        }
    return phases;
}();

/// The sum of the magnitudes of a phase's taps is under this.
constexpr float greatest_overshoot = 2.5F;

} // namespace

float true_peak(std::span<const float> samples, float at_least) noexcept {
    constexpr std::size_t longest_run = 512;
    constexpr std::size_t margins = 2 * true_peak_margin;
    float highest = at_least;
    for (std::size_t start = 0; start + margins < samples.size(); start += longest_run) {
        const std::size_t count = std::min(longest_run, samples.size() - margins - start);
        const auto run = samples.subspan(start, count + margins);
        if (peak(run) * greatest_overshoot <= highest)
            continue;
        highest = std::max(highest, peak(run.subspan(true_peak_margin, count)));
        for (const SincTaps& taps : sinc_phases) {
            std::array<float, longest_run> between{};
            add_weighted_rows(&run[1], 1, taps, std::span(between).first(count));
            highest = std::max(highest, peak(std::span(between).first(count)));
        }
    }
    return highest;
}

TruePeakLimiter::TruePeakLimiter(SharedClip sound) : sound_(std::move(sound)) {
    constexpr Frames batch = 512 * limiter_step;
    for (Frames start = 0; start < sound_->frames(); start += batch) {
        const Buffer block = sound_->read(start - Frames{true_peak_margin}, batch + 2 * true_peak_margin);
        for (std::size_t first = 0; first < batch; first += limiter_step) {
            float highest = 0;
            for (std::size_t c = 0; c < block.channels(); ++c)
                highest = true_peak(block[c].subspan(first, limiter_step + 2 * true_peak_margin), highest);
            peaks_.push_back(highest);
        }
    }
}

TruePeakLimiter::Limited TruePeakLimiter::with_gain(Decibels gain, Decibels ceiling) const {
    constexpr Seconds attack{0.002};
    constexpr Seconds release{0.06};
    const auto kept = [&](Seconds time) { // of a reduction, from one step to the next
        return static_cast<float>(std::exp(-(duration_of(limiter_step, sound_->rate()) / time)));
    };
    // The gain runs in straight lines between the steps' edges, so both edges of a step must be low enough.
    std::vector<float> edges(peaks_.size() + 1, 1);
    const float allowed = amplitude(ceiling - gain);
    for (std::size_t step = 0; step < peaks_.size(); ++step) {
        const float most = peaks_[step] > allowed ? allowed / peaks_[step] : 1;
        edges[step] = std::min(edges[step], most);
        edges[step + 1] = std::min(most, 1 - (1 - edges[step]) * kept(release));
    }
    for (std::size_t step = peaks_.size(); step > 0; --step)
        edges[step - 1] = std::min(edges[step - 1], 1 - (1 - edges[step]) * kept(attack));
    const Decibels reduction = abs(decibels(std::ranges::min(edges)));

    const auto read = [sound = sound_, edges = std::move(edges), level = amplitude(gain)](Frames start,
                                                                                          std::size_t count) {
        std::vector<float> gains(count);
        for (std::size_t i = 0; i < count; ++i) {
            const std::size_t step = std::min((start + i) / limiter_step, edges.size() - 2);
            const float share = static_cast<float>((start + i) % limiter_step) / limiter_step;
            gains[i] = level * (edges[step] + (edges[step + 1] - edges[step]) * share);
        }
        Buffer block = sound->read(start, count);
        for (std::size_t c = 0; c < block.channels(); ++c)
            std::ranges::transform(block[c], gains, block[c].begin(), std::multiplies());
        return block;
    };
    return {computed_clip(sound_->rate(), sound_->channels(), sound_->frames(), read), reduction};
}

} // namespace acousma
