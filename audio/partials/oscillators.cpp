#include "audio/partials/oscillators.hpp"

#include "audio/core/units.hpp"
#include "audio/core/vectorised.hpp"
#include "audio/partials/cosine.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

namespace acousma {

namespace {

constexpr std::size_t resonator_lanes = 32;
constexpr std::size_t resonator_run = 128; // frames, over which rounding stays 100 dB down

/// sin(x) up to a right angle, to a billionth of itself. An error here would put a resonator out of tune.
double exact_sine(double x) {
    const double s = x * x;
    return x * (1 + s * (-1.0 / 6 +
                         s * (1.0 / 120 +
                              s * (-1.0 / 5040 +
                                   s * (1.0 / 362880 + s * (-1.0 / 39916800 + s * (1.0 / 6227020800)))))));
}

/// The recurrence runs on the difference s[n] - s[n-1] (Reinsch's form), whose coefficient 2 - 2 cos(w)
/// single precision can hold even for a low tone. `skipped` frames of the tones lie before `out`.
ACOUSMA_VECTORISED void add_resonator_run(std::span<const Tone> tones, double skipped, std::span<float> out) {
    using Bank = std::array<float, resonator_lanes>;
    alignas(64) std::array<Bank, resonator_run> sums{};
    for (std::size_t first = 0; first < tones.size(); first += resonator_lanes) {
        std::array<Tone, resonator_lanes> some{};
        std::copy_n(&tones[first], std::min(resonator_lanes, tones.size() - first), some.begin());
        Bank stiffness;
        Bank now;
        Bank rise;
        Bank level;
        Bank level_step;
        for (std::size_t i = 0; i < resonator_lanes; ++i) {
            const double speed = part_of_turn(some[i].turns_per_frame);
            const double chord = 2 * exact_sine(pi * speed);
            const auto turns = static_cast<float>(part_of_turn(some[i].phase * (0.5 / pi) + skipped * speed));
            stiffness[i] = static_cast<float>(chord * chord);
            now[i] = cosine_of(turns);
            rise[i] = static_cast<float>(chord) * cosine_of(turns + static_cast<float>(0.25 - speed / 2));
            level[i] = static_cast<float>(some[i].amplitude + skipped * some[i].amplitude_step);
            level_step[i] = static_cast<float>(some[i].amplitude_step);
        }
        for (Bank& sum : sums)
            for (std::size_t i = 0; i < resonator_lanes; ++i) {
                sum[i] += level[i] * now[i];
                level[i] += level_step[i];
                rise[i] -= stiffness[i] * now[i];
                now[i] += rise[i];
            }
    }
    for (std::size_t n = 0; n < out.size(); ++n)
        out[n] += std::reduce(sums[n].begin(), sums[n].end());
}

} // namespace

void add_by_resonators(std::span<const Tone> tones, std::span<float> out) {
    for (std::size_t first = 0; first < out.size(); first += resonator_run)
        add_resonator_run(tones, static_cast<double>(first),
                          out.subspan(first, std::min(resonator_run, out.size() - first)));
}

void add_by_parabolas(std::span<const Tone> tones, std::span<float> out) {
    // The paper keeps the changes in a heap; a slot for each frame needs no sorting.
    using Parabola = std::array<double, 3>; // in frames from the start of `out`
    std::vector<Parabola> changes(out.size() + 1);
    const auto length = static_cast<double>(out.size());
    for (const Tone& tone : tones) {
        // With x in half periods, sin(pi x) is nearest to 120 x (1 - x) / pi^3.
        const double speed = 2 * std::max(std::abs(tone.turns_per_frame), 1e-9);
        const double begun = tone.phase / pi + 0.5;
        double height = (tone.amplitude + tone.amplitude_step * length / 2) * 120 / (pi * pi * pi) *
                        (std::fmod(std::floor(begun), 2) == 0 ? 1 : -1);
        const double x = begun - std::floor(begun);
        changes[0] = {changes[0][0] + height * x * (1 - x), changes[0][1] + height * speed * (1 - 2 * x),
                      changes[0][2] - height * speed * speed};
        // At a zero the value and slope go on, and only the curvature turns over.
        const auto zeros = static_cast<int>(length * speed + x);
        for (int half = 1; half <= zeros; ++half) {
            const double zero = std::min((half - x) / speed, length - 1e-9);
            const double bend = 2 * height * speed * speed;
            Parabola& change = changes[static_cast<std::size_t>(zero) + 1];
            change = {change[0] + bend * zero * zero, change[1] - 2 * bend * zero, change[2] + bend};
            height = -height;
        }
    }
    Parabola sum{};
    for (std::size_t n = 0; n < out.size(); ++n) {
        sum = {sum[0] + changes[n][0], sum[1] + changes[n][1], sum[2] + changes[n][2]};
        out[n] +=
            static_cast<float>(sum[0] + static_cast<double>(n) * (sum[1] + static_cast<double>(n) * sum[2]));
    }
}

void add_by_hybrid(std::span<const Tone> tones, std::span<float> out) {
    constexpr double equal_cost = 0.006; // turns a frame, as tests/bench/sinusoids measures it
    std::vector<Tone> sorted(tones.begin(), tones.end());
    const auto high = std::partition(sorted.begin(), sorted.end(),
                                     [](const Tone& tone) { return tone.turns_per_frame < equal_cost; });
    add_by_parabolas({sorted.begin(), high}, out);
    add_by_resonators({high, sorted.end()}, out);
}

} // namespace acousma
