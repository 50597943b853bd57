#include "audio/partials/oscillators.hpp"

#include "audio/core/units.hpp"
#include "audio/core/vectorised.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

namespace acousma {

ACOUSMA_VECTORISED void add_by_resonators(std::span<const Tone> tones, std::span<float> out) {
    constexpr std::size_t lanes = 32;
    using Bank = std::array<double, lanes>; // in single precision a low resonator is out of tune
    std::vector<Bank> sums(out.size());
    for (std::size_t first = 0; first < tones.size(); first += lanes) {
        Bank coefficient{};
        Bank now{};
        Bank before{};
        for (std::size_t i = 0; i < std::min(lanes, tones.size() - first); ++i) {
            const Tone& tone = tones[first + i];
            coefficient[i] = 2 * std::cos(2 * pi * tone.turns_per_frame);
            now[i] = tone.amplitude * std::cos(tone.phase);
            before[i] = tone.amplitude * std::cos(tone.phase - 2 * pi * tone.turns_per_frame);
        }
        for (Bank& sum : sums)
            for (std::size_t i = 0; i < lanes; ++i) {
                const double next = coefficient[i] * now[i] - before[i];
                sum[i] += now[i];
                before[i] = now[i];
                now[i] = next;
            }
    }
    for (std::size_t n = 0; n < out.size(); ++n)
        out[n] += static_cast<float>(std::reduce(sums[n].begin(), sums[n].end()));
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
        double height =
            tone.amplitude * 120 / (pi * pi * pi) * (std::fmod(std::floor(begun), 2) == 0 ? 1 : -1);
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
    constexpr double equal_cost = 0.03; // turns a frame, as tests/bench/sinusoids measures it
    std::vector<Tone> sorted(tones.begin(), tones.end());
    const auto high = std::partition(sorted.begin(), sorted.end(),
                                     [](const Tone& tone) { return tone.turns_per_frame < equal_cost; });
    add_by_parabolas({sorted.begin(), high}, out);
    add_by_resonators({high, sorted.end()}, out);
}

} // namespace acousma
