#include "analysis/sinusoids/analyse_partials.hpp"

#include "analysis/damped/damped.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/partials/synthesis.hpp"

#include <bit>

namespace acousma {
namespace {

constexpr std::size_t frames_per_task = 32;

/// Runs `work(first, end)` on stretches of frames, in parallel.
void for_frames(std::size_t frames, const std::function<void(std::size_t, std::size_t)>& work) {
    parallel_for((frames + frames_per_task - 1) / frames_per_task, [&](std::size_t task) {
        work(task * frames_per_task, std::min(frames, (task + 1) * frames_per_task));
    });
}

/// The energy that a frame's peaks leave unexplained in the `span` samples round its centre.
double unexplained(std::span<const float> signal, int rate, Frames centre, Frames span,
                   const std::vector<Peak>& peaks) {
    const double half = duration_of(span / 2, rate).value;
    std::vector<float> error(signal.begin() + centre - span / 2, signal.begin() + centre + span / 2);
    for (const Peak& peak : peaks) {
        const auto knot = [&](double t) {
            return Knot{{t, peak.hz + peak.chirp * t, -peak.amplitude * (1 + peak.growth * t),
                         peak.phase + pi * t * (2 * peak.hz + peak.chirp * t)}};
        };
        Segment(knot(-half), knot(half), {}).add_to(error, -span / 2, rate);
    }
    return energy(error);
}

/// Breakpoints within one lobe of a window see the same residual, and must share it. This counts those
/// round one of `points`, which are in order of frequency.
double crowd_round(std::span<Breakpoint* const> points, std::size_t index, double lobe_hz) {
    const auto distance = [&](std::ptrdiff_t k) {
        return std::abs(points[k]->hz - points[index]->hz) / lobe_hz;
    };
    double crowd = 1;
    for (const std::ptrdiff_t step : {-1, 1})
        for (auto k = static_cast<std::ptrdiff_t>(index) + step;
             k >= 0 && k < std::ssize(points) && distance(k) < 1; k += step)
            crowd += smooth_step(1 - distance(k));
    return crowd;
}

/// Analysis by synthesis: each breakpoint takes in what the residual has at its frequency. The window
/// is shorter than the first, so this recovers the quick changes that that smoothed away.
void refine(Partials& partials, std::span<const float> signal, std::size_t window, std::size_t hop) {
    const Buffer residual = residual_of(signal, partials);
    std::vector<std::vector<Breakpoint*>> frames(signal.size() / hop + 4);
    for (Partial& partial : partials.tracks)
        for (std::size_t i = 1; i + 1 < partial.size(); ++i)
            frames[std::lround(partial[i].time * partials.rate / static_cast<double>(hop))].push_back(
                &partial[i]);
    const auto half = static_cast<Frames>(window / 2);
    std::vector<float> hann(window);
    for (std::size_t i = 0; i < window; ++i)
        hann[i] =
            static_cast<float>(square(std::sin(pi * static_cast<double>(i) / static_cast<double>(window))) *
                               4 / static_cast<double>(window));
    const double lobe_hz = 2.0 * partials.rate / static_cast<double>(window);

    for_frames(frames.size(), [&](std::size_t first, std::size_t end) {
        Fft fft(std::bit_ceil(3 * window));
        const auto size = static_cast<Frames>(fft.size());
        for (std::size_t frame = first; frame < end; ++frame) {
            const auto centre = static_cast<Frames>(frame * hop);
            std::ranges::fill(fft.time(), 0.0F);
            for (Frames t = std::max(-half, -centre); t < std::min(half, std::ssize(signal) - centre); ++t)
                fft.time()[t < 0 ? t + size : t] = hann[t + half] * residual[0][centre + t];
            fft.forward();
            std::vector<Breakpoint*>& points = frames[frame];
            std::ranges::sort(points, {}, [](const Breakpoint* point) { return point->hz; });
            for (std::size_t i = 0; i < points.size(); ++i) {
                Breakpoint& point = *points[i];
                const double place = std::clamp(point.hz / partials.rate * static_cast<double>(size), 0.0,
                                                static_cast<double>(fft.bins() - 2));
                const auto bin = static_cast<std::size_t>(place);
                const auto share = static_cast<float>(place - static_cast<double>(bin));
                const Complex missing = fft.spectrum()[bin] * (1 - share) + fft.spectrum()[bin + 1] * share;
                const Complex value = std::polar(static_cast<float>(point.amplitude),
                                                 static_cast<float>(std::remainder(point.phase, 2 * pi))) +
                                      missing * static_cast<float>(1 / crowd_round(points, i, lobe_hz));
                point.amplitude = std::sqrt(std::norm(value));
                point.phase = std::arg(value);
            }
        }
    });
}

/// Keeps the strongest partials: as many as matter, and not more than a person could edit.
void drop_weakest(Partials& partials) {
    const double most = 500 * std::max(partials.length.value, 0.5);
    std::vector<std::pair<double, Partial>> ranked;
    double left = 0;
    for (Partial& partial : partials.tracks) {
        left += energy_of(partial);
        ranked.emplace_back(energy_of(partial), std::move(partial));
    }
    std::ranges::stable_sort(ranked, std::greater(), &std::pair<double, Partial>::first);
    const double negligible = 1e-6 * left;
    partials.tracks.clear();
    for (auto& [weight, partial] : ranked)
        if (static_cast<double>(partials.tracks.size()) < most && left > negligible) {
            left -= weight;
            partials.tracks.push_back(std::move(partial));
        }
    std::ranges::stable_sort(partials.tracks, {},
                             [](const Partial& partial) { return partial.front().time; });
}

} // namespace

std::size_t choose_window(std::span<const float> signal, int rate) {
    constexpr std::size_t trials = 10;
    const std::size_t unit = nearest_power_of_two(rate / 344.0); // 3 ms
    const std::array<std::size_t, 8> windows{3 * unit,  4 * unit,  6 * unit,  8 * unit,
                                             12 * unit, 16 * unit, 24 * unit, 32 * unit};
    const std::size_t span = unit;
    if (signal.size() < 4 * span * trials)
        return windows[1];
    // Try where the energy is: at equal steps of its running total.
    std::vector<Frames> centres;
    double total = 0;
    const double step = energy(signal) / trials;
    for (std::size_t i = span; i + 2 * span < signal.size(); i += span)
        if ((total += energy(signal.subspan(i, span))) > step * (static_cast<double>(centres.size()) + 0.5))
            centres.push_back(static_cast<Frames>(i));
    std::array<double, windows.size()> errors{};
    parallel_for(windows.size(), [&](std::size_t w) {
        PeakFinder finder(windows[w], rate, Estimator::reassignment);
        for (const Frames centre : centres)
            errors[w] += std::sqrt(unexplained(signal, rate, centre, static_cast<Frames>(span),
                                               finder.find(signal, centre, 40)));
    });
    return windows[std::ranges::min_element(errors) - errors.begin()];
}

Partials analyse_partials(std::span<const float> signal, int rate, const PartialsOptions& options,
                          const Progress& progress) {
    const std::size_t window = options.window
                                   ? std::max<std::size_t>(frames_in(*options.window, rate) / 16 * 16, 32)
                                   : choose_window(signal, rate);
    const std::size_t hop = options.hop ? frames_in(*options.hop, rate)
                                        : std::min<std::size_t>(window / 5, frames_in({0.01}, rate));
    const double least_amplitude = peak(signal) * 5e-5;
    std::vector<std::vector<Peak>> frames(signal.size() / hop + 2);
    for_frames(frames.size(), [&](std::size_t first, std::size_t end) {
        PeakFinder finder(window, rate, options.estimator.value_or(Estimator::reassignment));
        DampedAnalyser esprit(rate);
        for (std::size_t frame = first; frame < end; ++frame) {
            const auto centre = static_cast<Frames>(frame * hop);
            frames[frame] = options.estimator
                                ? finder.find(signal, centre, options.most_peaks, least_amplitude)
                                : esprit.peaks_at(signal, centre, window, options.most_peaks);
        }
        progress.report(0.7 * static_cast<double>(end) / static_cast<double>(frames.size()));
    });
    const TrackingOptions tracking{options.tracker, rate / static_cast<double>(window), 2, 3};
    Partials partials{track_peaks(std::move(frames), duration_of(static_cast<Frames>(hop), rate), tracking),
                      true, rate, duration_of(std::ssize(signal), rate)};
    drop_weakest(partials);
    for (int round = 0; round < options.refinements; ++round) {
        progress.report(0.8 + 0.2 * round / options.refinements);
        refine(partials, signal, window / 2, hop);
    }
    return partials;
}

Buffer residual_of(std::span<const float> signal, const Partials& partials) {
    Buffer residual = synthesise(partials, partials.rate, 0, signal.size());
    std::ranges::transform(signal, residual[0], residual[0].begin(), std::minus());
    return residual;
}

Buffer mono_of(const Clip& clip, Frames start, std::size_t count) {
    const Buffer all = clip.read(start, count);
    Buffer mono(1, count);
    for (std::size_t c = 0; c < all.channels(); ++c)
        add_scaled(all[c], 1 / static_cast<float>(all.channels()), mono[0]);
    // Channels in opposite phase have all but cancelled, so then it is their difference that is wanted.
    if (all.channels() == 2 && energy(mono[0]) < 0.05 * energy(all.samples()))
        add_scaled(all[1], -1, mono[0]);
    return mono;
}

} // namespace acousma
