#pragma once

#include "audio/core/clip.hpp"
#include "audio/transform/stages.hpp"
#include "audio/transform/transform.hpp"

#include <complex>

namespace acousma {

/// A sound's vibrato, as how many seconds it has run ahead of a steady pitch at a given time. That is
/// the real part; the angle turns once for each cycle.
using Vibrato = std::function<std::complex<double>(Seconds)>;

/// What is known of a clip, and kept as it is through a transformation. Each is asked only if needed.
struct Traits {
    Vibrato vibrato;
    std::function<double()> axis; ///< where most of a stereo sound lies, as `turned` takes it
};

/// Stereo clips of one rate as the channels of one. Transformed so, they are changed alike at every moment,
/// and what they share goes on adding in phase.
SharedClip side_by_side(std::vector<SharedClip> clips);

/// An `axis` from a few places in a clip.
double main_axis(const Clip& clip);

/// A clip at any rate, transformed and stretched, from frame `start` of the result. With a default
/// `Transform` and no stretch it is what a `ResampledReader` gives, bit for bit.
///
/// The vibrato is taken out before stretching and put back after, at its own rate (Marchand 2008, 5.2).
Flow transformed(const SharedClip& clip, int rate, Frames start, const Transform& transform, double stretch,
                 const Traits& traits);

} // namespace acousma
