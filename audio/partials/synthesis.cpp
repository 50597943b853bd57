#include "audio/partials/synthesis.hpp"

#include "audio/core/parallel.hpp"
#include "audio/partials/banks.hpp"

#include <algorithm>

namespace acousma {
namespace {

constexpr std::size_t task_frames = 8192;

void add_directly(std::span<const Partial* const> partials, int rate, Frames start, std::span<float> out,
                  Orders orders) {
    const double from = duration_of(start, rate).value;
    const double to = duration_of(start + std::ssize(out), rate).value;
    for (const Partial* partial : partials)
        for (std::size_t i = segment_at(*partial, from); i < partial->size() && (*partial)[i - 1].time < to;
             ++i)
            if (is_playable(*partial, i, rate))
                segment_of(*partial, i, orders).add_to(out, start, rate);
}

/// For each task, the partials that may sound in it. A bank looks a little past the task's end.
std::vector<std::vector<const Partial*>> shared_out(const Partials& partials, int rate, Frames start,
                                                    std::size_t tasks) {
    constexpr double margin = 256; // frames
    const auto task_at = [&](double frame) {
        return static_cast<std::size_t>(
            std::clamp((frame - static_cast<double>(start)) / task_frames, 0.0, static_cast<double>(tasks)));
    };
    std::vector<std::vector<const Partial*>> shares(tasks);
    for (const Partial& partial : partials.tracks)
        if (partial.size() >= 2)
            for (std::size_t task = task_at(partial.front().time * rate - margin),
                             end = task_at(partial.back().time * rate + task_frames + 1);
                 task < end; ++task)
                shares[task].push_back(&partial);
    return shares;
}

} // namespace

Buffer synthesise(const Partials& partials, int rate, Frames start, std::size_t count,
                  const SynthesisOptions& options) {
    Buffer sound(1, count);
    const auto shares = shared_out(partials, rate, start, (count + task_frames - 1) / task_frames);
    parallel_for(shares.size(), [&](std::size_t task) {
        const auto out =
            sound[0].subspan(task * task_frames, std::min(task_frames, count - task * task_frames));
        const Frames first = start + static_cast<Frames>(task * task_frames);
        if (options.oscillator == Oscillator::direct)
            add_directly(shares[task], rate, first, out, options.orders);
        else
            play_by_bank(shares[task], rate, first, out, options);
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
