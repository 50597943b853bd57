#include "audio/partials/partials.hpp"

#include <algorithm>

namespace acousma {

Seconds Partials::duration() const {
    Seconds last = length;
    for (const Partial& partial : tracks)
        if (length == Seconds{} && !partial.empty())
            last = std::max(last, Seconds{partial.back().time});
    return last;
}

Breakpoint interpolated(const Partial& partial, double time) {
    const auto next = std::ranges::lower_bound(partial, time, {}, &Breakpoint::time);
    if (next == partial.end())
        return {time, partial.back().hz};
    if (next == partial.begin())
        return time == next->time ? *next : Breakpoint{time, next->hz};
    const Breakpoint& last = *(next - 1);
    const double share = (time - last.time) / (next->time - last.time);
    const double hz = std::lerp(last.hz, next->hz, share);
    return {time, hz, std::lerp(last.amplitude, next->amplitude, share),
            last.phase + pi * (last.hz + hz) * (time - last.time)};
}

double energy_of(const Partial& partial) {
    double sum = 0;
    for (std::size_t i = 1; i < partial.size(); ++i)
        sum += (square(partial[i].amplitude) + square(partial[i - 1].amplitude)) / 2 *
               (partial[i].time - partial[i - 1].time);
    return sum;
}

void integrate_phase(Partial& partial) {
    for (std::size_t i = 1; i < partial.size(); ++i) {
        const Breakpoint& last = partial[i - 1];
        partial[i].phase = std::remainder(
            last.phase + pi * (last.hz + partial[i].hz) * (partial[i].time - last.time), 2 * pi);
    }
}

void bridge_phase(std::span<Breakpoint> points) {
    const double wanted = points.back().phase;
    for (std::size_t i = 1; i < points.size(); ++i)
        points[i].phase = points[i - 1].phase +
                          pi * (points[i - 1].hz + points[i].hz) * (points[i].time - points[i - 1].time);
    const double miss = std::remainder(wanted - points.back().phase, 2 * pi);
    const double length = points.back().time - points.front().time;
    for (Breakpoint& point : points.subspan(1, points.size() - 2)) {
        const double share = (point.time - points.front().time) / length;
        point.phase += miss * smooth_step(share);
        point.hz += miss * 3 * share * (1 - share) / (pi * length);
    }
    points.back().phase = wanted;
}

} // namespace acousma
