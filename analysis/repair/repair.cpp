#include "analysis/repair/repair.hpp"

#include "analysis/noise/noise.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "analysis/sinusoids/predictors.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/partials/synthesis.hpp"
#include "audio/spectrum/fft.hpp"

#include <map>
#include <numeric>

namespace acousma {
namespace {

constexpr Seconds context{1}; // of sound on each side that is learnt from
constexpr Seconds longest_by_samples{0.03};
constexpr double control_hop = 0.008; // seconds between breakpoints, roughly

using Samples = std::vector<float>;

/// How many samples linear prediction learns from.
Frames sample_context(int rate) {
    return rate / 8;
}

/// The next `count` samples, by linear prediction (Kauppinen and others, 2001).
Samples continued(std::span<const float> past, int rate, std::size_t count) {
    past = past.last(std::min<std::size_t>(past.size(), sample_context(rate)));
    std::vector<double> future(count);
    if (past.size() > 8)
        extrapolate(std::vector<double>(past.begin(), past.end()),
                    std::min<std::size_t>(past.size() / 3, rate / 44), future);
    return {future.begin(), future.end()};
}

/// A partial extrapolated across the gap from one side.
struct Forecast {
    std::vector<double> hz;
    std::vector<double> amplitude;
    double phase = 0; // at the edge
    double mean_hz = 0;
    double evidence = 0; // how many breakpoints it was predicted from
};

/// Linear prediction decays towards the mean, but a vibrato does not. This restores the depth of the
/// modulation.
void sustain(std::span<const double> past, std::span<double> future) {
    constexpr std::size_t cycle = 20;
    const double mean = std::reduce(past.begin(), past.end()) / static_cast<double>(past.size());
    const auto spread = [mean](std::span<const double> values) {
        double sum = 1e-20;
        for (const double value : values)
            sum += square(value - mean);
        return std::sqrt(sum / static_cast<double>(values.size()));
    };
    const std::vector<double> fading(future.begin(), future.end());
    const double wanted = spread(past.last(std::min(past.size(), 2 * cycle)));
    for (std::size_t n = 0; n < future.size() && future.size() >= cycle; ++n) {
        const double gain = wanted / spread(std::span(fading).subspan(
                                         std::min(n - std::min(n, cycle / 2), fading.size() - cycle), cycle));
        future[n] = mean + (future[n] - mean) * std::lerp(1, std::clamp(gain, 1.0, 3.0),
                                                          smooth_step(static_cast<double>(n) / cycle));
    }
}

std::vector<double> predicted(std::span<const double> past, std::size_t steps, bool holds) {
    std::vector<double> future(steps + 1, past.back());
    if (past.size() >= 12 && !holds)
        extrapolate(past, std::min<std::size_t>(past.size() / 3, 30), std::span(future).subspan(1));
    const auto [lowest, highest] = std::ranges::minmax(past);
    for (double& value : future)
        value = std::clamp(value, lowest, highest);
    return future;
}

/// The predictions from one side of the gap. The later side is reversed in time, so both predict forwards.
struct Side {
    Samples samples; // predicted
    std::vector<Forecast> forecasts;
    std::vector<double> noise;
};

void forecast_partials(Side& side, Samples known, int rate, std::size_t steps, Seconds step, bool holds) {
    const std::size_t edge = known.size();
    const std::size_t window = std::max(choose_window(known, rate), 3 * nearest_power_of_two(rate / 86.0));
    const Samples beyond = continued(known, rate, window); // so that windows at the edge are whole
    known.insert(known.end(), beyond.begin(), beyond.end());
    const Partials partials = analyse_partials(known, rate,
                                               {.tracker = Tracker::mq,
                                                .window = duration_of(static_cast<Frames>(window), rate),
                                                .most_peaks = 80,
                                                .refinements = 1});
    const double now = duration_of(static_cast<Frames>(edge), rate).value;
    for (const Partial& partial : partials.tracks) {
        const Breakpoint last = interpolated(partial, now);
        const auto age =
            static_cast<long>((now - partial.front().time) / step.value) - 3; // but for its attack
        if (last.amplitude == 0 || age < 0)
            continue;
        std::vector<double> hz;
        std::vector<double> amplitude;
        for (long back = std::min(age, 90L); back >= 0; --back) {
            const Breakpoint point = interpolated(partial, now - static_cast<double>(back) * step.value);
            hz.push_back(point.hz);
            amplitude.push_back(point.amplitude);
        }
        const auto recent = std::span(hz).last(std::min<std::size_t>(hz.size(), 20));
        std::vector<double> future_hz = predicted(hz, steps, holds);
        if (!holds && hz.size() >= 30)
            sustain(hz, future_hz);
        side.forecasts.push_back(
            {future_hz, predicted(amplitude, steps, holds), last.phase,
             std::reduce(recent.begin(), recent.end()) / static_cast<double>(recent.size()),
             static_cast<double>(hz.size())});
    }
    std::ranges::stable_sort(side.forecasts, std::greater(),
                             [](const Forecast& forecast) { return forecast.amplitude[0]; });
    const Buffer residual = residual_of(known, partials);
    side.noise = noise_spectrum(residual[0].first(edge).last(std::min<std::size_t>(edge, rate / 5)),
                                nearest_power_of_two(rate / 43.0), NoiseMethod::welch);
}

/// The weight of the later side, `share` of the way across the gap. The side with more evidence counts more.
double far_weight(double share, double near_evidence, double far_evidence) {
    const double rising = smooth_step(share) * far_evidence;
    return rising / (rising + smooth_step(1 - share) * near_evidence);
}

/// One partial across the gap. With only one side, it fades out towards the other.
Partial bridged(const Forecast* near, const Forecast* far, Seconds step, bool straight) {
    const Forecast& from = near != nullptr ? *near : *far;
    const std::size_t steps = from.hz.size() - 1;
    Partial partial(steps + 1);
    for (std::size_t n = 0; n <= steps; ++n) {
        const double share = static_cast<double>(n) / static_cast<double>(steps);
        const double fade = near != nullptr && far != nullptr && !straight
                                ? far_weight(share, near->evidence, far->evidence)
                                : share;
        const double near_hz = near != nullptr ? near->hz[n] : far->hz[steps - n];
        partial[n] = {step.value * static_cast<double>(n),
                      far != nullptr ? std::lerp(near_hz, far->hz[steps - n], fade) : near_hz,
                      std::lerp(near != nullptr ? near->amplitude[n] : 0,
                                far != nullptr ? far->amplitude[steps - n] : 0, fade),
                      from.phase};
    }
    integrate_phase(partial);
    const double miss = far != nullptr ? std::remainder(-far->phase - partial.back().phase, 2 * pi) : 0;
    for (std::size_t n = 0; n <= steps; ++n)
        partial[n].phase +=
            near != nullptr ? miss * smooth_step(static_cast<double>(n) / static_cast<double>(steps)) : miss;
    return partial;
}

/// Pairs partials of like pitch and strength, the strongest first.
Partials matched(const Side& near, const Side& far, Seconds step, bool straight) {
    Partials partials;
    std::vector<const Forecast*> free;
    free.reserve(far.forecasts.size());
    for (const Forecast& forecast : far.forecasts)
        free.push_back(&forecast);
    for (const Forecast& forecast : near.forecasts) {
        const auto cost = [&](const Forecast* other) {
            return std::abs(other->mean_hz - forecast.mean_hz) / (15 + 0.03 * forecast.mean_hz) +
                   std::abs(std::log(other->amplitude[0] / forecast.amplitude[0])) / 4;
        };
        const auto best = std::ranges::min_element(free, {}, cost);
        const bool pairs = best != free.end() && cost(*best) < 1;
        partials.tracks.push_back(bridged(&forecast, pairs ? *best : nullptr, step, straight));
        if (pairs)
            free.erase(best);
    }
    for (const Forecast* forecast : free)
        partials.tracks.push_back(bridged(nullptr, forecast, step, straight));
    return partials;
}

void fill_with_partials(std::span<float> out, const std::array<Samples, 2>& known, std::array<Side, 2>& sides,
                        int rate, bool straight) {
    // Each side's forecast begins on the first missing sample that it meets.
    const Seconds length = duration_of(std::max<Frames>(std::ssize(out) - 1, 1), rate);
    const auto steps = static_cast<std::size_t>(std::max(1L, std::lround(length.value / control_hop)));
    const Seconds step = length * (1 / static_cast<double>(steps));
    parallel_for(2,
                 [&](std::size_t s) { forecast_partials(sides[s], known[s], rate, steps, step, straight); });
    std::ranges::copy(synthesise(matched(sides[0], sides[1], step, straight), rate, 0, out.size())[0],
                      out.begin());
    // Take the lower of the two noise spectra: noise on one side only is an event, and not the background.
    std::ranges::transform(sides[0].noise, sides[1].noise, sides[0].noise.begin(),
                           [](double a, double b) { return std::min(a, b); });
    add_scaled(synthesise_noise(sides[0].noise, out.size())[0], 1, out);
}

/// A clip with stretches replaced. It is patched only before it is shared.
class PatchedClip : public Clip {
public:
    explicit PatchedClip(SharedClip clip)
        : Clip(clip->rate(), clip->channels(), clip->frames()), clip_(std::move(clip)) {}

    void patch(Frames start, Buffer samples) {
        longest_ = std::max(longest_, static_cast<Frames>(samples.frames()));
        patches_.emplace(start, Patch{patches_.size(), start, std::move(samples)});
    }

private:
    struct Patch {
        std::size_t number; // where two overlap, the later is heard
        Frames start;
        Buffer samples;
    };

    void fetch(Frames start, std::size_t count, Buffer& out, std::size_t offset) const override {
        if (count == out.frames())
            clip_->read(start, out);
        else
            copy_frames(clip_->read(start, count), 0, out, offset, count);
        const Frames stop = start + static_cast<Frames>(count);
        std::vector<const Patch*> near;
        for (auto at = patches_.lower_bound(start - longest_); at != patches_.end() && at->first < stop; ++at)
            near.push_back(&at->second);
        std::ranges::sort(near, {}, &Patch::number);
        for (const Patch* patch : near) {
            const Frames first = std::max(start, patch->start);
            const Frames end = std::min(stop, patch->start + static_cast<Frames>(patch->samples.frames()));
            if (first < end)
                copy_frames(patch->samples, first - patch->start, out, offset + first - start, end - first);
        }
    }

    SharedClip clip_;
    std::multimap<Frames, Patch> patches_; // by their starts
    Frames longest_ = 0;
};

bool is_by_samples(Gap gap, int rate, RepairMethod method) {
    return method == RepairMethod::samples || (method == RepairMethod::automatic &&
                                               duration_of(gap.end - gap.start, rate) <= longest_by_samples);
}

/// What fills a gap in each channel.
Buffer patch_for(const Clip& clip, Gap gap, RepairMethod method) {
    const int rate = clip.rate();
    const Frames reach = is_by_samples(gap, rate, method) ? sample_context(rate) : frames_in(context, rate);
    const Frames first = std::max<Frames>(0, gap.start - reach);
    Buffer around = clip.read(first, std::min(clip.frames(), gap.end + reach) - first);
    parallel_for(around.channels(), [&](std::size_t c) {
        repair(around[c], rate, {gap.start - first, gap.end - first}, method);
    });
    Buffer patch(around.channels(), gap.end - gap.start);
    copy_frames(around, gap.start - first, patch, 0, patch.frames());
    return patch;
}

} // namespace

void repair(std::span<float> signal, int rate, Gap gap, RepairMethod method) {
    const Frames reach = frames_in(context, rate);
    const auto out = signal.subspan(gap.start, gap.end - gap.start);
    const auto before = signal.first(gap.start).last(std::min(gap.start, reach));
    const auto after = signal.subspan(gap.end, std::min(std::ssize(signal) - gap.end, reach));
    const std::array known{Samples(before.begin(), before.end()), Samples(after.rbegin(), after.rend())};
    const bool by_samples = is_by_samples(gap, rate, method);

    // Predicted samples join the known ones without a step, so they begin and end every repair.
    const std::size_t fade = by_samples ? out.size() : std::min<std::size_t>(out.size() / 2, rate / 50);
    std::array<Side, 2> sides;
    parallel_for(2, [&](std::size_t s) { sides[s].samples = continued(known[s], rate, fade); });
    std::ranges::fill(out, 0.0F);
    if (!by_samples)
        fill_with_partials(out, known, sides, rate, method == RepairMethod::polynomial);
    const Samples middle(out.begin(), out.end());
    for (std::size_t i = 0; i < fade; ++i) {
        const auto weight =
            static_cast<float>(smooth_step(1 - (static_cast<double>(i) + 0.5) / static_cast<double>(fade)));
        out[i] += weight * (sides[0].samples[i] - middle[i]);
        out[out.size() - 1 - i] += weight * (sides[1].samples[i] - middle[out.size() - 1 - i]);
    }
}

SharedClip repaired(SharedClip clip, Gap gap, RepairMethod method) {
    return repaired(std::move(clip), std::span(&gap, 1), method, {});
}

SharedClip repaired(SharedClip clip, std::span<const Gap> gaps, RepairMethod method,
                    const Progress& progress) {
    const auto patched = std::make_shared<PatchedClip>(std::move(clip));
    for (std::size_t i = 0; i < gaps.size(); ++i) {
        progress.report(static_cast<double>(i) / static_cast<double>(gaps.size()));
        const Gap gap{std::max<Frames>(gaps[i].start, 0), std::min(gaps[i].end, patched->frames())};
        if (gap.start < gap.end)
            patched->patch(gap.start, patch_for(*patched, gap, method));
    }
    return patched;
}

} // namespace acousma
