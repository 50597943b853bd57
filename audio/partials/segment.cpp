#include "audio/partials/segment.hpp"

#include "audio/core/vectorised.hpp"
#include "audio/partials/cosine.hpp"

#include <algorithm>

namespace acousma {
namespace {

/// The same polynomial in a new variable u, where x = origin + scale u.
template <std::size_t size>
std::array<double, size> rebased(std::array<double, size> c, double origin, double scale) {
    for (std::size_t i = 0; i + 1 < size; ++i)
        for (std::size_t j = size - 1; j-- > i;)
            c[j] += origin * c[j + 1];
    double power = 1;
    for (double& coefficient : c) {
        coefficient *= power;
        power *= scale;
    }
    return c;
}

ACOUSMA_VECTORISED void add_run(const std::array<double, 6>& turns, const std::array<double, 4>& amplitude,
                                std::span<float> out) {
    // Single precision would blur the phase after many cycles, so the steady part is split in two:
    // a coarse step whose multiples are exact, and a fine remainder.
    const double coarse_step = std::floor(turns[1] * 4096) / 4096;
    const auto coarse = static_cast<float>(coarse_step);
    const std::array t{static_cast<float>(turns[0] - std::floor(turns[0])),
                       static_cast<float>(turns[1] - coarse_step),
                       static_cast<float>(turns[2]),
                       static_cast<float>(turns[3]),
                       static_cast<float>(turns[4]),
                       static_cast<float>(turns[5])};
    const std::array a{static_cast<float>(amplitude[0]), static_cast<float>(amplitude[1]),
                       static_cast<float>(amplitude[2]), static_cast<float>(amplitude[3])};
    const int count = static_cast<int>(out.size());
    const auto add = [&](const auto& bend_at, const auto& rise_at) __attribute__((always_inline)) {
        for (int i = 0; i < count; ++i) {
            const auto n = static_cast<float>(i);
            const float steady = coarse * n - static_cast<float>(static_cast<int>(coarse * n));
            out[i] +=
                (a[0] + n * rise_at(n)) * cosine_of(steady + t[0] + n * (t[1] + n * (t[2] + n * bend_at(n))));
        }
    };
    if (t[4] == 0 && t[5] == 0 && a[2] == 0 && a[3] == 0) // the default orders
        add([&](float) { return t[3]; }, [&](float) { return a[1]; });
    else
        add([&](float n) { return t[3] + n * (t[4] + n * t[5]); },
            [&](float n) { return a[1] + n * (a[2] + n * a[3]); });
}

} // namespace

Segment::Segment(const Knot& from, const Knot& to, Orders orders)
    : start_(from.point.time), length_(to.point.time - from.point.time), per_second_(1 / length_) {
    const double f0 = from.point.hz * length_; // cycles a segment
    const double f1 = to.point.hz * length_;
    const double g0 = from.hz_slope * square(length_);
    const double g1 = to.hz_slope * square(length_);
    // Of all the whole turns that could lie between the phases, the smoothest (McAulay and Quatieri, 1986).
    const double expected = (f0 + f1) / 2 + (orders.phase == 5 ? (g0 - g1) / 12 : 0);
    const double measured = (to.point.phase - from.point.phase) * (0.5 / pi);
    const double d = expected - part_of_turn(expected - measured);
    const double first = from.point.phase * (0.5 / pi);
    if (orders.phase == 1)
        turns_ = {first, d};
    else if (orders.phase == 3)
        turns_ = {first, f0, 3 * d - 2 * f0 - f1, f0 + f1 - 2 * d};
    else
        turns_ = {first,
                  f0,
                  g0 / 2,
                  10 * d - 6 * f0 - 4 * f1 - 1.5 * g0 + 0.5 * g1,
                  -15 * d + 8 * f0 + 7 * f1 + 1.5 * g0 - g1,
                  6 * d - 3 * f0 - 3 * f1 - 0.5 * g0 + 0.5 * g1};

    const double rise = to.point.amplitude - from.point.amplitude;
    const double s0 = from.amplitude_slope * length_;
    const double s1 = to.amplitude_slope * length_;
    amplitude_ = {from.point.amplitude, rise};
    if (orders.amplitude == 3)
        amplitude_ = {from.point.amplitude, s0, 3 * rise - 2 * s0 - s1, s0 + s1 - 2 * rise};
}

void Segment::add_to(std::span<float> out, Frames start, int rate) const {
    constexpr Frames longest_run = 512;
    const auto frame_from = [&](double time) { return static_cast<Frames>(std::ceil(time * rate - 1e-4)); };
    const Frames end = std::min(frame_from(start_ + length_), start + std::ssize(out));
    for (Frames first = std::max(frame_from(start_), start); first < end; first += longest_run) {
        const double share = (static_cast<double>(first) / rate - start_) * per_second_;
        const double step = per_second_ / rate;
        add_run(rebased(turns_, share, step), rebased(amplitude_, share, step),
                out.subspan(first - start, std::min(longest_run, end - first)));
    }
}

bool overlaps(const Partial& partial, double from, double to) {
    return partial.size() >= 2 && partial.front().time < to && partial.back().time > from;
}

std::size_t segment_at(const Partial& partial, double time) {
    // Breakpoints are mostly evenly spaced, and then no search through cold memory is needed.
    const double share = (time - partial.front().time) / (partial.back().time - partial.front().time);
    if (share >= 0 && share < 1) {
        const auto guess = static_cast<std::size_t>(share * static_cast<double>(partial.size() - 1)) + 1;
        if (guess < partial.size() && partial[guess - 1].time <= time && time < partial[guess].time)
            return guess;
    }
    return std::ranges::upper_bound(partial.begin() + 1, partial.end(), time, {}, &Breakpoint::time) -
           partial.begin();
}

Segment segment_of(const Partial& partial, std::size_t end, Orders orders) {
    if (orders.phase == 5 || orders.amplitude == 3)
        return {knot_of(partial, end - 1), knot_of(partial, end), orders};
    return {{partial[end - 1]}, {partial[end]}, orders};
}

bool is_playable(const Partial& partial, std::size_t end, int rate) {
    const Breakpoint& a = partial[end - 1];
    const Breakpoint& b = partial[end];
    return (a.amplitude != 0 || b.amplitude != 0) && std::max(std::abs(a.hz), std::abs(b.hz)) < rate / 2.0;
}

Knot knot_of(const Partial& partial, std::size_t index) {
    const Breakpoint& before = partial[index > 0 ? index - 1 : 0];
    const Breakpoint& after = partial[std::min(index + 1, partial.size() - 1)];
    const double span = std::max(after.time - before.time, 1e-9);
    return {partial[index], (after.hz - before.hz) / span, (after.amplitude - before.amplitude) / span};
}

} // namespace acousma
