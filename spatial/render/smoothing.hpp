#pragma once

// How voices follow their controls.

#include "spatial/render/rig.hpp"

#include <utility>

namespace acousma {

/// How far a source goes before nothing of its recorded image is left.
inline constexpr Degrees blend_angle{10};

/// The share of the way to a new setting that one block covers. A mouse reports some 60 times a second; this
/// smooths its steps and still feels immediate.
inline double smoothing_share(const Rig& rig) {
    constexpr Seconds time_constant{0.008};
    return 1 - std::exp(-(duration_of(static_cast<Frames>(rig.block), rig.rate) / time_constant));
}

/// Moves `share` of the way, and snaps to the target once `near`, since a still source costs less.
inline double approach(double from, double to, double share, double near) {
    return std::abs(to - from) < near ? to : from + (to - from) * share;
}

/// A gain that follows its control as that of a `Voice` does. It starts at its first setting.
class SmoothedGain {
public:
    struct Ramp {
        float start;
        float end;
    };

    explicit SmoothedGain(const Rig& rig) : share_(smoothing_share(rig)) {}

    /// For the next block. `fade` scales it at once.
    Ramp next(float wanted, float fade = 1) noexcept {
        const bool started = std::exchange(started_, true);
        smoothed_ = started ? static_cast<float>(approach(smoothed_, wanted, share_, 1e-4)) : wanted;
        const float before = std::exchange(last_, smoothed_ * fade);
        return {started ? before : last_, last_};
    }

private:
    double share_;
    bool started_ = false;
    float smoothed_ = 0;
    float last_ = 0;
};

} // namespace acousma
