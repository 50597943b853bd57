#pragma once

#include "audio/partials/partials.hpp"

#include <array>
#include <span>

namespace acousma {

/// A breakpoint with the slopes that the higher orders need.
struct Knot {
    Breakpoint point;
    double hz_slope = 0;        ///< hertz a second
    double amplitude_slope = 0; ///< amplitude a second
};

struct Orders {
    int phase = 3;     ///< 1, 3 or 5: continuous in phase, also in frequency, or also in its slope
    int amplitude = 1; ///< 1 or 3
};

/// A partial between two breakpoints, as polynomials in a time that runs from 0 to 1 (Marchand 2008, 4.3.1).
class Segment {
public:
    Segment(const Knot& from, const Knot& to, Orders orders);

    Breakpoint at(double time) const noexcept {
        const double x = (time - start_) * per_second_;
        const auto& t = turns_;
        const auto& a = amplitude_;
        return {time, per_second_ * (t[1] + x * (2 * t[2] + x * (3 * t[3] + x * (4 * t[4] + x * 5 * t[5])))),
                a[0] + x * (a[1] + x * (a[2] + x * a[3])),
                2 * pi * (t[0] + x * (t[1] + x * (t[2] + x * (t[3] + x * (t[4] + x * t[5])))))};
    }

    /// Adds the samples of this segment that fall in `out`, whose first is frame `start`.
    void add_to(std::span<float> out, Frames start, int rate) const;

private:
    double start_;
    double length_;
    double per_second_;             // its inverse
    std::array<double, 6> turns_{}; // phase in cycles
    std::array<double, 4> amplitude_{};
};

/// A breakpoint with the slopes of a cardinal spline through its neighbours (4.3.2).
Knot knot_of(const Partial& partial, std::size_t index);

/// Whether any segment of a partial lies between two times.
bool overlaps(const Partial& partial, double from, double to);

/// The breakpoint that ends the segment which holds `time`, or else the first segment.
std::size_t segment_at(const Partial& partial, double time);

/// The segment that ends at breakpoint `end`.
Segment segment_of(const Partial& partial, std::size_t end, Orders orders);

/// Whether that segment has any amplitude, and is below half the rate.
bool is_playable(const Partial& partial, std::size_t end, int rate);

} // namespace acousma
