#include "audio/partials/synthesis.hpp"

#include "audio/core/parallel.hpp"
#include "audio/partials/banks.hpp"

#include <algorithm>

namespace acousma {
namespace {

void add_directly(const Partials& partials, int rate, Frames start, std::span<float> out, Orders orders) {
    const double from = duration_of(start, rate).value;
    const double to = duration_of(start + std::ssize(out), rate).value;
    for (const Partial& partial : partials.tracks)
        if (overlaps(partial, from, to))
            for (std::size_t i = segment_at(partial, from); i < partial.size() && partial[i - 1].time < to;
                 ++i)
                if (is_playable(partial, i, rate))
                    segment_of(partial, i, orders).add_to(out, start, rate);
}

} // namespace

Buffer synthesise(const Partials& partials, int rate, Frames start, std::size_t count,
                  const SynthesisOptions& options) {
    constexpr std::size_t share = 8192; // frames to a task
    Buffer sound(1, count);
    parallel_for((count + share - 1) / share, [&](std::size_t task) {
        const auto out = sound[0].subspan(task * share, std::min(share, count - task * share));
        const Frames first = start + static_cast<Frames>(task * share);
        if (options.oscillator == Oscillator::direct)
            add_directly(partials, rate, first, out, options.orders);
        else
            play_by_bank(partials, rate, first, out, options);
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
