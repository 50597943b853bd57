#pragma once

#include "audio/partials/partials.hpp"

#include <array>
#include <span>

namespace acousma {

/// A breakpoint with the slopes that the higher orders need.
struct Knot {
    Breakpoint point;
    double hz_slope = 0;        ///< hertz a second
    double amplitude_slope = 0; ///< a second
};

struct Orders {
    int phase = 3;     ///< 1, 3 or 5: phase alone is continuous, or frequency too, or its slope too
    int amplitude = 1; ///< 1 or 3
};

/// A partial between two breakpoints, as polynomials in the share of the way (Marchand 2008, 4.3.1).
class Segment {
public:
    Segment(const Knot& from, const Knot& to, Orders orders);

    Breakpoint at(double time) const;

    /// Adds the samples of this segment that fall in `out`, whose first is frame `start`.
    void add_to(std::span<float> out, Frames start, int rate) const;

private:
    double start_;
    double length_;
    std::array<double, 6> turns_{}; // phase in cycles
    std::array<double, 4> amplitude_{};
};

/// A breakpoint with the slopes of a cardinal spline through its neighbours (4.3.2).
Knot knot_of(const Partial& partial, std::size_t index);

} // namespace acousma
