#include "analysis/notes/vibrato.hpp"

#include "analysis/notes/lazy_series.hpp"
#include "analysis/sinusoids/analyse_partials.hpp"
#include "audio/core/samples.hpp"

namespace acousma {
namespace {

constexpr double tick = 0.005; // seconds

/// The relative change of frequency in each tick, averaged over the partials by their power.
std::vector<double> glides_from(const Clip& clip, long first) {
    constexpr long margin = 8;
    constexpr long count = LazySeries<double>::piece;
    const Buffer sound = mono_of(clip, frames_in({static_cast<double>(first - margin) * tick}, clip.rate()),
                                 frames_in({(count + 2 * margin) * tick}, clip.rate()));
    const Partials partials = analyse_partials(
        sound[0], clip.rate(),
        {.tracker = Tracker::mq, .window = Seconds{0.035}, .most_peaks = 12, .refinements = 0});
    std::vector<double> glides(count);
    for (long n = 0; n < count; ++n) {
        double weight = 1e-20;
        for (const Partial& partial : partials.tracks) {
            const Breakpoint from = interpolated(partial, (static_cast<double>(n + margin) - 0.5) * tick);
            const Breakpoint to = interpolated(partial, (static_cast<double>(n + margin) + 0.5) * tick);
            if (const double power = from.amplitude * to.amplitude; power > 0 && from.hz > 0) {
                glides[n] += power * std::clamp(to.hz / from.hz - 1, -0.025, 0.025);
                weight += power;
            }
        }
        // The strongest peaks of noise wander too, but hold little of its power.
        const auto nearby =
            sound[0].subspan(frames_in({(static_cast<double>(n) + margin / 2.0) * tick}, clip.rate()),
                             frames_in({margin * tick}, clip.rate()));
        const double tonal = weight / 2 * static_cast<double>(nearby.size()) / (energy(nearby) + 1e-20);
        glides[n] *= smooth_step((tonal - 0.15) / 0.15) / weight;
    }
    return glides;
}

/// A filter that integrates twice, from the change of pitch to the time offset of `Vibrato`, and passes
/// positive frequencies from 4 to 8 Hz.
const std::vector<std::complex<double>>& swing_filter() {
    static const auto taps = [] {
        constexpr long reach = 70;
        std::vector<std::complex<double>> made(2 * reach + 1);
        for (long n = -reach; n <= reach; ++n)
            for (int tenths = 20; tenths <= 130; ++tenths) {
                const double w = 2 * pi * tenths / 10;
                const double passed = smooth_step((tenths - 20) / 20.0) * smooth_step((130 - tenths) / 40.0);
                made[n + reach] -= std::polar(0.2 * passed / square(w), w * tick * static_cast<double>(n)) *
                                   smooth_step(2 - 2.0 * static_cast<double>(std::abs(n)) / reach);
            }
        return made;
    }();
    return taps;
}

using Swings = LazySeries<std::complex<double>>;

std::vector<std::complex<double>> swings_from(LazySeries<double>& glides, long first) {
    std::vector<std::complex<double>> made(Swings::piece);
    const auto& taps = swing_filter();
    for (long n = 0; n < std::ssize(made); ++n)
        for (long i = 0; i < std::ssize(taps); ++i)
            made[n] += taps[i] * glides[first + n + std::ssize(taps) / 2 - i];
    return made;
}

constexpr long usual_cycle = 32; // ticks, roughly

/// The share of the power of the pitch changes round a tick that the filtered modulation explains. Beats and
/// noise excite the filter too, but most of their changes are faster.
double purity_at(LazySeries<double>& glides, Swings& swings, long tick_index) {
    double explained = 0;
    double all = 1e-20;
    for (long n = tick_index - usual_cycle / 2; n <= tick_index + usual_cycle / 2; ++n) {
        explained += square((swings[n + 1] - 2.0 * swings[n] + swings[n - 1]).real() / tick);
        all += square(glides[n]);
    }
    return explained / all;
}

/// Keeps only the modulation that lasts. A single glide excites the filter once, while a vibrato is just as
/// deep one cycle earlier or later.
std::vector<std::complex<double>> lasting_swings_from(LazySeries<double>& glides, Swings& swings,
                                                      long first) {
    constexpr double shallowest = 1e-4; // seconds: about 6 cents
    std::vector<double> gates;
    for (long n = first - usual_cycle; n < first + Swings::piece + usual_cycle; ++n) {
        const double here = std::max({std::abs(swings[n - usual_cycle / 2]), std::abs(swings[n]),
                                      std::abs(swings[n + usual_cycle / 2])}) +
                            1e-12;
        const double beside =
            std::max(std::min(std::abs(swings[n - usual_cycle]), std::abs(swings[n + usual_cycle / 2])),
                     std::min(std::abs(swings[n + usual_cycle]), std::abs(swings[n - usual_cycle / 2])));
        gates.push_back(smooth_step(4 * beside / here - 1.2) * smooth_step(2 * here / shallowest - 1) *
                        smooth_step((purity_at(glides, swings, n) - 0.35) / 0.25));
    }
    std::vector<std::complex<double>> made(Swings::piece);
    for (long n = 0; n < std::ssize(made); ++n)
        for (long i = -usual_cycle; i <= usual_cycle;
             ++i) // smoothed, or the gate would bend the pitch itself
            made[n] += swings[first + n] * gates[n + usual_cycle + i] *
                       smooth_step(1 - static_cast<double>(std::abs(i)) / usual_cycle) / double{usual_cycle};
    return made;
}

} // namespace

Vibrato vibrato_of(SharedClip clip) {
    const auto glides = std::make_shared<LazySeries<double>>(
        [clip = std::move(clip)](long first) { return glides_from(*clip, first); });
    Swings swings([glides](long first) { return swings_from(*glides, first); });
    const auto lasting = std::make_shared<Swings>(
        [glides, swings](long first) mutable { return lasting_swings_from(*glides, swings, first); });
    return [lasting](Seconds time) { return lasting->between(time.value / tick); };
}

} // namespace acousma
