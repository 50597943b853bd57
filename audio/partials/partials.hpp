#pragma once

#include "audio/core/units.hpp"

#include <span>
#include <vector>

namespace acousma {

/// A partial at one instant: amplitude * cos(phase).
struct Breakpoint {
    double time = 0; ///< seconds
    double hz = 0;
    double amplitude = 0;
    double phase = 0; ///< radians, wrapped or not
};

/// Breakpoints in order of time.
using Partial = std::vector<Breakpoint>;

/// A sound as a sum of slowly changing sinusoids (Marchand 2008, section 4.1).
struct Partials {
    std::vector<Partial> tracks;
    bool has_phase = true; ///< if not, phases follow from the frequencies

    // Of the sound that was analysed; 0 if that is not known.
    int rate = 0;
    Seconds length{};

    /// `length`, or else the time of the last breakpoint.
    Seconds duration() const;
};

/// A partial's amplitude and frequency between its breakpoints, and zero amplitude outside them.
Breakpoint interpolated(const Partial& partial, double time);

/// The sum of amplitude squared times time.
double energy_of(const Partial& partial);

/// Sets the phases to the integral of the frequency, from the first breakpoint's on.
void integrate_phase(Partial& partial);

/// Sets the phases between the first and the last breakpoint so that they join those two, with the smallest
/// change of frequency.
void bridge_phase(std::span<Breakpoint> points);

} // namespace acousma
