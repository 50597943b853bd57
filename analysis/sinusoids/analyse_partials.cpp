#include "analysis/sinusoids/analyse_partials.hpp"

#include "analysis/damped/damped.hpp"
#include "analysis/sinusoids/crossings.hpp"
#include "analysis/sinusoids/peak_tracker.hpp"
#include "analysis/sinusoids/refinement.hpp"
#include "audio/core/parallel.hpp"
#include "audio/core/samples.hpp"
#include "audio/partials/synthesis.hpp"

namespace acousma {
namespace {

/// Fills the peaks of a stretch of frames, of which the first has the given number.
using FindPeaks = std::function<void(std::size_t, std::span<std::vector<Peak>>)>;

/// Tracking takes one frame after another, so while one core does that, the others find the next peaks.
std::vector<Partial> find_and_track(std::size_t count, const FindPeaks& find, PeakTracker& tracker,
                                    const Progress& progress) {
    constexpr std::size_t frames_per_task = 32;
    const std::size_t frames_per_round = frames_per_task * std::max<std::size_t>(32, 4 * thread_count());
    std::vector<std::vector<Peak>> frames(count);
    for (std::size_t found = 0, tracked = 0; tracked < count;) {
        progress.report(static_cast<double>(found) / static_cast<double>(count));
        const auto known = std::span(frames).first(found);
        const auto next = std::span(frames).subspan(found, std::min(frames_per_round, count - found));
        parallel_for(1 + (next.size() + frames_per_task - 1) / frames_per_task, [&](std::size_t task) {
            if (task > 0) {
                const std::size_t first = (task - 1) * frames_per_task;
                return find(found + first,
                            next.subspan(first, std::min(frames_per_task, next.size() - first)));
            }
            while (tracked + (next.empty() ? 1 : PeakTracker::frames_seen) <= found)
                tracker.advance(known.subspan(tracked++));
        });
        found += next.size();
    }
    return tracker.finish();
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

/// Keeps the strongest partials: as many as matter, and not more than a person could edit.
void drop_weakest(Partials& partials) {
    const double most = 500 * std::max(partials.length.value, 0.5);
    std::vector<std::pair<double, std::size_t>> ranked; // each one's energy, negated, and its place
    ranked.reserve(partials.tracks.size());
    double left = 0;
    for (const Partial& partial : partials.tracks)
        left -= ranked.emplace_back(-energy_of(partial), ranked.size()).first;
    std::ranges::sort(ranked);
    const double negligible = 1e-6 * left;
    std::vector<Partial> kept;
    for (const auto& [weight, place] : ranked)
        if (static_cast<double>(kept.size()) < most && left > negligible) {
            left += weight;
            kept.push_back(std::move(partials.tracks[place]));
        }
    std::ranges::stable_sort(kept, {}, [](const Partial& partial) { return partial.front().time; });
    partials.tracks = std::move(kept);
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
    // Choose the test frames at equal steps of the cumulative energy, so that most lie where the signal is
    // loud.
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
    const auto find = [&](std::size_t first, std::span<std::vector<Peak>> frames) {
        PeakFinder finder(window, rate, options.estimator.value_or(Estimator::reassignment));
        DampedAnalyser esprit(rate);
        for (std::size_t i = 0; i < frames.size(); ++i) {
            const auto centre = static_cast<Frames>((first + i) * hop);
            frames[i] = options.estimator ? finder.find(signal, centre, options.most_peaks, least_amplitude)
                                          : esprit.peaks_at(signal, centre, window, options.most_peaks);
        }
    };
    const Seconds step = duration_of(static_cast<Frames>(hop), rate);
    constexpr double faint = 0.02; // costs no SNR on the corpus's tones
    const double bin_hz = rate / static_cast<double>(window);
    PeakTracker tracker(step, {options.tracker, bin_hz, 2, 3, faint});
    Partials partials{find_and_track(signal.size() / hop + 2, find, tracker, progress.part(0, 0.6)), true,
                      rate, duration_of(std::ssize(signal), rate)};
    if (options.tracker != Tracker::mq)
        untangle_crossings(partials.tracks, step, bin_hz);
    drop_weakest(partials);
    refine_partials(partials, signal, {window / 5 * 2, hop, options.refinements}, progress.part(0.6, 1));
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
