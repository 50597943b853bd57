#pragma once

#include "audio/core/clip.hpp"
#include "audio/transform/stages.hpp"
#include "audio/transform/transform.hpp"

#include <complex>

namespace acousma {

/// A sound's vibrato, as how many seconds it has run ahead of a steady pitch at a given time. That is
/// the real part; the angle turns once for each cycle.
using Vibrato = std::function<std::complex<double>(Seconds)>;

/// A sound's tremolo, in the same form: the real part is the share by which its level is above the mean.
using Tremolo = Vibrato;
inline constexpr double deepest_tremolo = 0.9;

/// What is known of a clip, and kept as it is through a transformation. Each is asked only if needed.
struct Traits {
    Vibrato vibrato;
    std::function<double()> axis; ///< where most of a stereo sound lies, as `turned` takes it
    Tremolo tremolo{};            ///< may be empty
};

/// Stereo clips of one rate as the channels of one. Transformed so, they are changed alike at every moment,
/// and what they share goes on adding in phase.
SharedClip side_by_side(std::vector<SharedClip> clips);

/// An `axis` from a few places in a clip.
double main_axis(const Clip& clip);

/// A clip at any rate, transformed and stretched, from frame `start` of the result. With a default
/// `Transform` and no stretch it is what a `ResampledReader` gives, bit for bit.
///
/// Vibrato and tremolo are taken out before stretching and put back after, at their own rates (Marchand
/// 2008, 5.2).
Flow transformed(const SharedClip& clip, int rate, Frames start, const Transform& transform, double stretch,
                 const Traits& traits);

} // namespace acousma
