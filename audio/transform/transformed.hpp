#pragma once

#include "audio/core/clip.hpp"
#include "audio/transform/stages.hpp"
#include "audio/transform/transform.hpp"

#include <complex>

namespace acousma {

/// A sound's vibrato at a given time, as an analytic signal. The real part is the time, in seconds, by which
/// the sound is ahead of one with a steady pitch. The angle turns once in each cycle.
using Vibrato = std::function<std::complex<double>(Seconds)>;

/// A sound's tremolo, in the same form: the real part is the share by which its level is above the mean.
using Tremolo = Vibrato;
inline constexpr double deepest_tremolo = 0.9;

/// Properties of a clip that a transformation preserves. Each function is called only if it is needed.
struct Traits {
    Vibrato vibrato;
    std::function<double()> axis; ///< where most of a stereo sound lies, as `turned` takes it
    Tremolo tremolo{};            ///< may be empty
};

/// Joins stereo clips of one rate as the channels of one clip. When that is transformed they all change
/// alike, so sound that they share stays in phase.
SharedClip side_by_side(std::vector<SharedClip> clips);

/// Estimates `Traits::axis` from a few places in a clip.
double main_axis(const Clip& clip);

/// A clip at any rate, transformed and stretched, from frame `start` of the result. With a default
/// `Transform` and no stretch it is what a `ResampledReader` gives, bit for bit.
///
/// Vibrato and tremolo are taken out before stretching and put back after, at their own rates (Marchand
/// 2008, 5.2).
Flow transformed(const SharedClip& clip, int rate, Frames start, const Transform& transform, double stretch,
                 const Traits& traits);

} // namespace acousma
