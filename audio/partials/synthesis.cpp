#include "audio/partials/synthesis.hpp"

#include "audio/core/parallel.hpp"
#include "audio/partials/oscillators.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// Calls `use` with each audible segment that overlaps the time from `from` to `to`, and that segment's end.
template <class Use>
void for_each_segment(const Partials& partials, double from, double to, int rate, Orders orders,
                      const Use& use) {
    for (const Partial& partial : partials.tracks) {
        if (partial.size() < 2 || partial.front().time >= to || partial.back().time <= from)
            continue;
        std::size_t i =
            std::ranges::upper_bound(partial.begin() + 1, partial.end(), from, {}, &Breakpoint::time) -
            partial.begin();
        for (; i < partial.size() && partial[i - 1].time < to; ++i) {
            const Breakpoint& a = partial[i - 1];
            const Breakpoint& b = partial[i];
            if ((a.amplitude != 0 || b.amplitude != 0) &&
                std::max(std::abs(a.hz), std::abs(b.hz)) < rate / 2.0)
                use(Segment(knot_of(partial, i - 1), knot_of(partial, i), orders));
        }
    }
}

void add_steadily(const Partials& partials, int rate, Frames start, std::span<float> out,
                  const SynthesisOptions& options) {
    constexpr std::size_t block = 64;
    const auto add = options.oscillator == Oscillator::resonator ? add_by_resonators
                     : options.oscillator == Oscillator::pass    ? add_by_parabolas
                                                                 : add_by_hybrid;
    std::vector<Tone> tones;
    for (std::size_t first = 0; first < out.size(); first += block) {
        const double middle = duration_of(start + static_cast<Frames>(first + block / 2), rate).value;
        tones.clear();
        for_each_segment(partials, middle, middle + 1e-10, rate, options.orders, [&](const Segment& segment) {
            const Breakpoint now = segment.at(middle);
            tones.push_back({now.hz / rate, now.amplitude, now.phase - pi * now.hz / rate * block});
        });
        add(tones, out.subspan(first, std::min(block, out.size() - first)));
    }
}

} // namespace

Buffer synthesise(const Partials& partials, int rate, Frames start, std::size_t count,
                  const SynthesisOptions& options) {
    constexpr std::size_t share = 8192; // frames to a task
    Buffer sound(1, count);
    parallel_for((count + share - 1) / share, [&](std::size_t task) {
        const auto out = sound[0].subspan(task * share, std::min(share, count - task * share));
        const Frames first = start + static_cast<Frames>(task * share);
        if (options.oscillator != Oscillator::direct)
            return add_steadily(partials, rate, first, out, options);
        for_each_segment(partials, duration_of(first, rate).value,
                         duration_of(first + std::ssize(out), rate).value, rate, options.orders,
                         [&](const Segment& segment) { segment.add_to(out, first, rate); });
    });
    return sound;
}

void prepare_to_play(Partials& partials) {
    constexpr double fade = 0.003;
    const auto silent_beside = [](const Breakpoint& point, double offset) {
        return Breakpoint{point.time + offset, point.hz, 0, point.phase + 2 * pi * point.hz * offset};
    };
    for (Partial& partial : partials.tracks) {
        if (!partials.has_phase)
            integrate_phase(partial);
        if (partial.front().amplitude != 0)
            partial.insert(partial.begin(), silent_beside(partial.front(), -fade));
        if (partial.back().amplitude != 0)
            partial.push_back(silent_beside(partial.back(), fade));
    }
    partials.has_phase = true;
}

} // namespace acousma
